; The signed remainder and the modulus agree when the operands are both negative.
(set-logic QF_BV)
(set-info :status unsat)
(declare-const x (_ BitVec 5))
(declare-const y (_ BitVec 5))
(assert (and (bvslt x #b00000) (bvslt y #b00000)))
(assert (distinct (bvsrem x y) (bvsmod x y)))
(check-sat)
