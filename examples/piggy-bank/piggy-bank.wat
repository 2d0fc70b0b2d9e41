;; A Concordium V0 contract. Anyone may put coins in; its owner smashes it, and the heir gets them all.
;; State: the heir's address (32 bytes), then 1 once it is smashed.
;; Memory: 0 the state, 64 the sender (a tag and an address), 128 the owner.
;; Codes: -1 the parameter is not an address, -2 already smashed, -3 not the owner.
(module
  (import "concordium" "get_parameter_size" (func $parameter_size (result i32)))
  (import "concordium" "get_parameter_section" (func $read_parameter (param i32 i32 i32) (result i32)))
  (import "concordium" "load_state" (func $load_state (param i32 i32 i32) (result i32)))
  (import "concordium" "write_state" (func $write_state (param i32 i32 i32) (result i32)))
  (import "concordium" "get_receive_sender" (func $get_sender (param i32)))
  (import "concordium" "get_receive_owner" (func $get_owner (param i32)))
  (import "concordium" "get_receive_self_balance" (func $self_balance (result i64)))
  (import "concordium" "accept" (func $accept (result i32)))
  (import "concordium" "simple_transfer" (func $simple_transfer (param i32 i64) (result i32)))
  (memory 1)

  (func $load
    (drop (call $load_state (i32.const 0) (i32.const 33) (i32.const 0))))
  (func $save
    (drop (call $write_state (i32.const 0) (i32.const 33) (i32.const 0))))
  (func $is_smashed (result i32)
    (i32.load8_u (i32.const 32)))

  (func $sender_is_owner (result i32) (local $at i32)
    (call $get_sender (i32.const 64))
    (call $get_owner (i32.const 128))
    ;; Tag 0 is an account, and 1 a contract.
    (if (i32.load8_u (i32.const 64)) (then (return (i32.const 0))))
    (loop $words
      (if (i64.ne (i64.load offset=65 (local.get $at)) (i64.load offset=128 (local.get $at)))
        (then (return (i32.const 0))))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      (br_if $words (i32.lt_u (local.get $at) (i32.const 32))))
    (i32.const 1))

  (func (export "init_piggy") (param $amount i64) (result i32)
    (if (i32.ne (call $parameter_size) (i32.const 32)) (then (return (i32.const -1))))
    (drop (call $read_parameter (i32.const 0) (i32.const 32) (i32.const 0)))
    (call $save)
    (i32.const 0))

  (func (export "piggy.insert") (param $amount i64) (result i32)
    (call $load)
    (if (call $is_smashed) (then (return (i32.const -2))))
    (call $accept))

  (func (export "piggy.smash") (param $amount i64) (result i32)
    (call $load)
    (if (call $is_smashed) (then (return (i32.const -2))))
    (if (i32.eqz (call $sender_is_owner)) (then (return (i32.const -3))))
    (i32.store8 (i32.const 32) (i32.const 1))
    (call $save)
    ;; A V0 contract sees its balance without the coins that came with the call.
    (call $simple_transfer (i32.const 0) (i64.add (call $self_balance) (local.get $amount)))))
