; A sum of bit-vectors is less than the sum of their values if it wraps around: bv2nat.
(set-logic ALL)
(set-info :status sat)
(declare-const x (_ BitVec 4))
(declare-const y (_ BitVec 4))
(assert (< (bv2nat (bvadd x y)) (+ (bv2nat x) (bv2nat y))))
(assert (= (bv2nat x) (* 2 (bv2nat y))))
(check-sat)
