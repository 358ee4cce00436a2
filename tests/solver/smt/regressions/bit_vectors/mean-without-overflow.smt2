; The mean by and, xor and a shift equals the mean taken with one more bit: two adder circuits.
(set-logic QF_BV)
(set-info :status unsat)
(declare-const x (_ BitVec 8))
(declare-const y (_ BitVec 8))
(assert (distinct (bvadd (bvand x y) (bvlshr (bvxor x y) #x01))
                  ((_ extract 8 1) (bvadd ((_ zero_extend 1) x) ((_ zero_extend 1) y)))))
(check-sat)
