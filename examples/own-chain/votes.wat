;; Each sender has one vote. Keys 0 to 9 hold the votes for each option, and a voter's address says that it has voted.
(module
  (import "env" "argument" (func $argument (param i32) (result i64)))
  (import "env" "sender" (func $sender (result i64)))
  (import "env" "amount" (func $amount (result i64)))
  (import "env" "get" (func $get (param i64) (result i64)))
  (import "env" "set" (func $set (param i64 i64)))
  (import "env" "emit" (func $emit (param i64 i64)))
  (import "env" "give" (func $give (param i64)))
  (import "env" "pay" (func $pay (param i64 i64) (result i32)))
  (import "env" "call" (func $call (param i64 i32 i32 i64) (result i32)))
  (memory 1)
  (data (i32.const 0) "vote")

  ;; Rejects with 1 for an unknown option, and with 2 for a second vote. Coins that come with a vote go back.
  (func (export "vote") (result i32) (local $option i64) (local $votes i64)
    (local.set $option (call $argument (i32.const 0)))
    (if (i64.gt_u (local.get $option) (i64.const 9)) (then (return (i32.const 1))))
    (local.set $votes (i64.add (call $get (local.get $option)) (i64.const 1)))
    (call $set (local.get $option) (local.get $votes))
    (call $emit (local.get $option) (local.get $votes))
    (if (i64.ne (call $get (call $sender)) (i64.const 0)) (then (return (i32.const 2))))
    (call $set (call $sender) (i64.const 1))
    (if (i64.ne (call $amount) (i64.const 0)) (then (drop (call $pay (call $sender) (call $amount)))))
    (call $give (local.get $votes))
    (i32.const 0))

  (func (export "count")
    (call $give (call $get (call $argument (i32.const 0)))))

  ;; Votes in another poll, and returns 1 if that took the vote.
  (func (export "relay")
    (call $give (i64.extend_i32_u
      (call $call (call $argument (i32.const 0)) (i32.const 0) (i32.const 4) (call $argument (i32.const 1))))))

  ;; Returns how many votes one option has for each vote of another. It has a fault, for `tollway fuzz` to find.
  (func (export "ratio")
    (call $give (i64.div_u (call $get (call $argument (i32.const 0))) (call $get (call $argument (i32.const 1)))))))
