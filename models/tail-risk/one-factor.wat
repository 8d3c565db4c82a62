;; The loop of the one-factor FZ0 loss (see one-factor.ts). Its inputs are the first state, intercept, β, δ, c, the weight of
;; an excess in the loss and its weight in the state. From byte 128 each day has three numbers: log loss, log |return| and
;; log volatility.
(module
  (import "elementary" "exp" (func $exactExp (param f64) (result f64)))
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

  ;; The inputs are the first seven numbers of the memory.
  (func (export "total") (param $bytes i32) (result f64)
    (local $day i32) (local $state f64) (local $total f64) (local $forcing f64) (local $multiple f64)
    (local.set $state (f64.load (i32.const 0)))
    (block $end (loop $violations
      (block $violated (loop $calm
        (br_if $end (i32.ge_u (local.get $day) (local.get $bytes)))
        (local.set $total (f64.add (local.get $total) (local.get $state)))
        (local.set $forcing (f64.add
          (f64.add (f64.load (i32.const 8)) (f64.mul (f64.load (i32.const 24)) (f64.load offset=136 (local.get $day))))
          (f64.mul (f64.load (i32.const 32)) (f64.load offset=144 (local.get $day)))))
        (br_if $violated (f64.ge (f64.load offset=128 (local.get $day)) (local.get $state)))
        (local.set $state (f64.add (local.get $forcing) (f64.mul (f64.load (i32.const 16)) (local.get $state))))
        (local.set $day (i32.add (local.get $day) (i32.const 24)))
        (br $calm)))
      (local.set $multiple (call $exactExp (f64.sub (f64.load offset=128 (local.get $day)) (local.get $state))))
      (local.set $total (f64.add (local.get $total)
        (f64.mul (f64.load (i32.const 40)) (f64.sub (local.get $multiple) (f64.const 1)))))
      (local.set $state (f64.add (f64.add (local.get $forcing) (f64.mul (f64.load (i32.const 48)) (local.get $multiple)))
        (f64.mul (f64.load (i32.const 16)) (local.get $state))))
      (local.set $day (i32.add (local.get $day) (i32.const 24)))
      (br $violations)))
    (select (local.get $total) (f64.const nan) (f64.lt (f64.abs (local.get $state)) (f64.const inf))))

  ;; For two parameter vectors at once, one in each lane. The memory begins with seven pairs of inputs and the pair of results.
  (func (export "pairOfTotals") (param $bytes i32)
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
