;; Data that runs past the memory's first size, and elements past the table's.
(module
  (import "env" "ontio_return" (func $return (param i32 i32)))
  (memory 1) (data (i32.const 65534) "abcd")
  (table 1 funcref) (elem (i32.const 2) $grow)
  (func $grow (drop (memory.grow (i32.const 1))))
  (func (export "invoke") (call_indirect (i32.const 2)) (call $return (i32.const 65532) (i32.const 8))))
