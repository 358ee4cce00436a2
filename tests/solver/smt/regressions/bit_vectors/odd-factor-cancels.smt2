; A product with an odd factor is zero only if the other factor is: the multiplier circuit.
(set-logic QF_BV)
(set-info :status unsat)
(declare-const x (_ BitVec 6))
(declare-const y (_ BitVec 6))
(assert (= ((_ extract 0 0) x) #b1))
(assert (distinct y #b000000))
(assert (= (bvmul x y) #b000000))
(check-sat)
