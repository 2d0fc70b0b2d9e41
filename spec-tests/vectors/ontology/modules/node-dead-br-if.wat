;; Valid Wasm that the node refuses.
(module (func (export "invoke") (drop (block (result i32) (block (br 0) (br_if 1 (i32.const 1) (i32.const 1)) (drop) (drop)) (i32.const 1)))))
