;; The four products of two columns (a, b) with two others (c, d), as in cross-products.ts. One lane sums the even days,
;; and the other the odd. Each argument is a byte offset, and the results go to the first four numbers of the memory.
(module
  (memory (export "memory") 1)

  (func $store (param $at i32) (param $lanes v128)
    (f64.store (local.get $at) (f64.add (f64x2.extract_lane 0 (local.get $lanes)) (f64x2.extract_lane 1 (local.get $lanes)))))

  (func (export "fourProducts") (param $a i32) (param $b i32) (param $c i32) (param $d i32) (param $bytes i32)
    (local $day i32) (local $first v128) (local $second v128) (local $third v128) (local $fourth v128)
    (local $ac v128) (local $ad v128) (local $bc v128) (local $bd v128)
    (loop $days
      (local.set $first (v128.load (i32.add (local.get $a) (local.get $day))))
      (local.set $second (v128.load (i32.add (local.get $b) (local.get $day))))
      (local.set $third (v128.load (i32.add (local.get $c) (local.get $day))))
      (local.set $fourth (v128.load (i32.add (local.get $d) (local.get $day))))
      (local.set $ac (f64x2.add (local.get $ac) (f64x2.mul (local.get $first) (local.get $third))))
      (local.set $ad (f64x2.add (local.get $ad) (f64x2.mul (local.get $first) (local.get $fourth))))
      (local.set $bc (f64x2.add (local.get $bc) (f64x2.mul (local.get $second) (local.get $third))))
      (local.set $bd (f64x2.add (local.get $bd) (f64x2.mul (local.get $second) (local.get $fourth))))
      (br_if $days (i32.lt_u (local.tee $day (i32.add (local.get $day) (i32.const 16))) (local.get $bytes))))
    (call $store (i32.const 0) (local.get $ac))
    (call $store (i32.const 8) (local.get $ad))
    (call $store (i32.const 16) (local.get $bc))
    (call $store (i32.const 24) (local.get $bd))))
