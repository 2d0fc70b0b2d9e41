;; Where the instance is not isolated, a call without gas must leave the global as it was.
;; setup: {"seed":160254430,"rules":"standard","isolated":false,"limits":{},"gas":1000,"translator":{},"audit":true}
(module
  (global $counter (mut i32) (i32.const 4))
  (func (export "set") (global.set $counter (i32.const 1))))
