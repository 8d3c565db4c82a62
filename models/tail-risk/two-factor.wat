;; The loop of the two-factor FZ0 loss (see two-factor.ts), with the VaR in one lane and the ES in the other. The memory
;; begins with that loop's values, which come in such pairs. From byte 128 each day has its return and its volatility.
(module
  (import "elementary" "log" (func $log (param f64) (result f64)))
  (memory (export "memory") 1)

  (func (export "total") (param $bytes i32) (result f64)
    (local $day i32) (local $stop i32) (local $risk v128) (local $swapped v128) (local $next v128)
    (local $var f64) (local $es f64) (local $scaled f64) (local $numerator f64) (local $total f64) (local $product f64)
    (local.set $risk (v128.load (i32.const 0)))
    (local.set $product (f64.const 1))
    (loop $blocks
      (local.set $stop (i32.add (local.get $day) (i32.const 256)))
      (local.set $stop (select (local.get $stop) (local.get $bytes) (i32.lt_u (local.get $stop) (local.get $bytes))))
      (block $done (loop $days
        (local.set $swapped (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $risk) (local.get $risk)))
        (local.set $var (f64x2.extract_lane 0 (local.get $risk)))
        (local.set $es (f64x2.extract_lane 0 (local.get $swapped)))
        (if (i32.eqz (f64.le (local.get $es) (local.get $var))) (then (return (f64.const inf))))
        (if (i32.eqz (f64.lt (local.get $var) (f64.const 0))) (then (return (f64.const inf))))
        (br_if $done (i32.eq (local.get $day) (local.get $stop)))
        (local.set $next (f64x2.add (f64x2.add
          (f64x2.add (v128.load (i32.const 16)) (f64x2.mul (v128.load (i32.const 32)) (v128.load64_splat offset=136 (local.get $day))))
          (f64x2.mul (v128.load (i32.const 48)) (local.get $risk)))
          (f64x2.mul (v128.load (i32.const 64)) (local.get $swapped))))
        (local.set $numerator (local.get $var))
        (if (f64.le (f64.load offset=128 (local.get $day)) (local.get $var)) (then
          (local.set $scaled (f64.div (f64.load offset=128 (local.get $day)) (f64.load (i32.const 112))))
          (local.set $numerator (f64.add (local.get $var)
            (f64.sub (local.get $scaled) (f64.div (local.get $var) (f64.load (i32.const 112))))))
          (local.set $next (f64x2.add (local.get $next) (f64x2.sub
            (f64x2.mul (v128.load (i32.const 96)) (f64x2.splat (local.get $scaled)))
            (f64x2.mul (v128.load (i32.const 80)) (f64x2.splat (local.get $var))))))))
        (local.set $total (f64.add (local.get $total) (f64.div (local.get $numerator) (local.get $es))))
        (local.set $product (f64.mul (local.get $product) (local.get $es)))
        (local.set $risk (local.get $next))
        (local.set $day (i32.add (local.get $day) (i32.const 16)))
        (br $days)))
      (if (i32.eqz (i32.and (f64.gt (local.get $product) (f64.const 1e-50)) (f64.lt (local.get $product) (f64.const 1e50)))) (then
        (local.set $total (f64.add (local.get $total) (call $log (f64.abs (local.get $product)))))
        (local.set $product (f64.const 1))))
      (br_if $blocks (i32.lt_u (local.get $day) (local.get $bytes))))
    (f64.add (local.get $total) (call $log (local.get $product)))))
