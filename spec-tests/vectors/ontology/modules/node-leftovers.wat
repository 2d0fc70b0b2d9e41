;; Branches at which the node leaves operands behind. The input's byte picks one, and the result shows what was left.
(module
  (import "env" "ontio_get_input" (func $input (param i32)))
  (import "env" "ontio_return" (func $return (param i32 i32)))
  (memory 1)
  (global $turns (mut i32) (i32.const 3))
  (func $again (result i32) (global.set $turns (i32.sub (global.get $turns) (i32.const 1))) (global.get $turns))
  (func $br_if (result i32)
    i32.const 100 i32.const 20
    block i32.const 3 i32.const 1 br_if 0 drop end
    i32.sub)
  (func $br_if_to_loop (result i32)
    i32.const 100 i32.const 20
    loop (result i32) i32.const 7 i32.const 5 call $again br_if 0 i32.add end
    i32.mul i32.sub)
  (func $br_to_loop (result i32)
    i32.const 100
    loop (result i32) call $again if i32.const 9 br 1 end i32.const 1 end
    i32.sub)
  (func $table_to_loop (result i32)
    i32.const 100 i32.const 20
    loop (result i32) block call $again br_table 0 1 end i32.const 1 end
    i32.add i32.sub)
  (func $table_on_empty_stack (result i32)
    loop (result i32) block call $again br_table 0 1 end i32.const 1 end)
  (func $table_after_leftover (result i32)
    block i32.const 3 i32.const 1 br_if 0 drop end
    loop (result i32) block call $again br_table 0 1 end i32.const 1 end)
  (func $table_out (result i32)
    i32.const 4 i32.const 0 br_table 0 nop)
  (table funcref (elem $br_if $br_if_to_loop $br_to_loop $table_to_loop $table_on_empty_stack $table_after_leftover $table_out))
  (func (export "invoke")
    (call $input (i32.const 0))
    (i32.store (i32.const 4) (call_indirect (result i32) (i32.load8_u (i32.const 0))))
    (call $return (i32.const 4) (i32.const 4))))
