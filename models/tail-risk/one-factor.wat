;; The loop of the one-factor FZ0 loss (see one-factor.ts) for two parameter vectors at once, one in each lane.
;; Memory holds eight pairs: the first state, intercept, β, δ, c, the weight of an excess in the loss, its weight in the
;; state, and the result. From byte 128 each day has three numbers: log loss, log |return| and log volatility.
(module
  (memory (export "memory") 1)

  ;; exp x = 2^k exp r, with |r| ≤ ½ log 2 and the series of exp r to degree 11: a relative error below 1e-14.
  (func $exp (param $x v128) (result v128)
    (local $biased v128) (local $rest v128) (local $series v128) (local $degree f64) (local $weight f64)
    ;; Adding 1.5 × 2^52 rounds to a whole k and leaves k + 1023 in the lowest bits.
    (local.set $biased (f64x2.add (f64x2.mul (local.get $x) (v128.const f64x2 1.4426950408889634 1.4426950408889634))
      (v128.const f64x2 6755399441056767 6755399441056767)))
    (local.set $rest (f64x2.sub (local.get $x)
      (f64x2.mul (f64x2.sub (local.get $biased) (v128.const f64x2 6755399441056767 6755399441056767))
        (v128.const f64x2 0.6931471805599453 0.6931471805599453))))
    (local.set $degree (f64.const 11))
    (local.set $weight (f64.const 1))
    (local.set $series (v128.const f64x2 1 1))
    (loop $horner
      (local.set $weight (f64.mul (local.get $weight) (local.get $degree)))
      (local.set $series (f64x2.add (f64x2.splat (local.get $weight)) (f64x2.mul (local.get $rest) (local.get $series))))
      (br_if $horner (f64.gt (local.tee $degree (f64.sub (local.get $degree) (f64.const 1))) (f64.const 0))))
    (f64x2.mul (local.get $series) (f64x2.mul (i64x2.shl (local.get $biased) (i32.const 52))
      (v128.const f64x2 2.505210838544172e-8 2.505210838544172e-8))))

  (func (export "total") (param $bytes i32)
    (local $day i32) (local $state v128) (local $total v128) (local $forcing v128) (local $violated v128) (local $multiple v128)
    (local.set $state (v128.load (i32.const 0)))
    (loop $days
      (local.set $total (f64x2.add (local.get $total) (local.get $state)))
      (local.set $forcing (f64x2.add (v128.load (i32.const 16)) (f64x2.add
        (f64x2.mul (v128.load (i32.const 48)) (v128.load64_splat offset=136 (local.get $day)))
        (f64x2.mul (v128.load (i32.const 64)) (v128.load64_splat offset=144 (local.get $day))))))
      (local.set $violated (f64x2.ge (v128.load64_splat offset=128 (local.get $day)) (local.get $state)))
      (if (v128.any_true (local.get $violated)) (then
        (local.set $multiple (call $exp (f64x2.sub (v128.load64_splat offset=128 (local.get $day)) (local.get $state))))
        (local.set $total (f64x2.add (local.get $total) (v128.and (local.get $violated)
          (f64x2.mul (v128.load (i32.const 80)) (f64x2.sub (local.get $multiple) (v128.const f64x2 1 1))))))
        (local.set $forcing (f64x2.add (local.get $forcing) (v128.and (local.get $violated)
          (f64x2.mul (v128.load (i32.const 96)) (local.get $multiple)))))))
      (local.set $state (f64x2.add (local.get $forcing) (f64x2.mul (v128.load (i32.const 32)) (local.get $state))))
      (br_if $days (i32.lt_u (local.tee $day (i32.add (local.get $day) (i32.const 24))) (local.get $bytes))))
    (v128.store (i32.const 112) (local.get $total))))
