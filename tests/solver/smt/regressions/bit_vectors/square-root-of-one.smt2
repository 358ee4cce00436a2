; Modulo 2^16, the number 1 has square roots other than 1 and -1.
(set-logic QF_BV)
(set-info :status sat)
(declare-const x (_ BitVec 16))
(assert (= (bvmul x x) #x0001))
(assert (distinct x #x0001 #xffff))
(check-sat)
