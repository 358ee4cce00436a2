; x & -x has at most one bit set.
(set-logic QF_BV)
(set-info :status unsat)
(declare-const x (_ BitVec 16))
(define-fun lowest () (_ BitVec 16) (bvand x (bvneg x)))
(assert (distinct (bvand lowest (bvsub lowest #x0001)) #x0000))
(check-sat)
