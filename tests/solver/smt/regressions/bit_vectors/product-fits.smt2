; A product of factors that a quotient bounds does not overflow. It needs an algebraic lemma.
(set-logic QF_BV)
(declare-const count (_ BitVec 32))
(declare-const size (_ BitVec 32))
(define-fun wide ((v (_ BitVec 32))) (_ BitVec 64) ((_ zero_extend 32) v))
(assert (bvuge (bvudiv #xffffffff size) count))
(assert (bvult (wide #xffffffff) (bvmul (wide size) (wide count))))
(set-info :status unsat)
(check-sat)
