;; A module that belongs to no chain. Try: tollway exec examples/plain/math.wat power 3 4
(module
  (func (export "power") (param $base i64) (param $exponent i32) (result i64)
    (local $result i64)
    (local.set $result (i64.const 1))
    (loop $next
      (if (i32.and (local.get $exponent) (i32.const 1))
        (then (local.set $result (i64.mul (local.get $result) (local.get $base)))))
      (local.set $base (i64.mul (local.get $base) (local.get $base)))
      (br_if $next (local.tee $exponent (i32.shr_u (local.get $exponent) (i32.const 1)))))
    (local.get $result)))
