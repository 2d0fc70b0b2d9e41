;; The least that can receive a CIS-2 token: `accept` logs the notice that it is sent, and `refuse` rejects it.
(module
  (import "concordium" "get_parameter_section" (func $read_parameter (param i32 i32 i32 i32) (result i32)))
  (import "concordium" "log_event" (func $log_event (param i32 i32) (result i32)))
  (memory 1)
  (func (export "init_receiver") (param i64) (result i32)
    (return (i32.const 0)))
  (func (export "receiver.accept") (param i64) (result i32)
    (drop (call $log_event
      (i32.const 0)
      (call $read_parameter (i32.const 0) (i32.const 0) (i32.const 512) (i32.const 0))))
    (return (i32.const 0)))
  (func (export "receiver.refuse") (param i64) (result i32)
    (return (i32.const -1))))
