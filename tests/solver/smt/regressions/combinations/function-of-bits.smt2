; A number below 2 equals its square, so a function agrees on them: Ackermann's reduction.
(set-logic QF_UFBV)
(set-info :status unsat)
(declare-fun f ((_ BitVec 8)) (_ BitVec 8))
(declare-const x (_ BitVec 8))
(assert (bvult x #x02))
(assert (bvult (f x) (f (bvmul x x))))
(check-sat)
