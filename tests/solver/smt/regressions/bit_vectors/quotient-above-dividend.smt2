; A quotient can exceed its dividend, because division by zero gives all ones.
(set-logic QF_BV)
(set-info :status sat)
(declare-const x (_ BitVec 8))
(declare-const y (_ BitVec 8))
(declare-const z (_ BitVec 8))
(assert (bvugt (bvudiv x (bvsub y z)) x))
(check-sat)
