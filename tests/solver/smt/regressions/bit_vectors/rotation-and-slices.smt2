; A rotation, slices and a sign extension constrain the same bits.
(set-logic QF_BV)
(set-info :status sat)
(declare-const x (_ BitVec 16))
(assert (= ((_ rotate_left 4) x) (bvnot x)))
(assert (bvult ((_ sign_extend 4) ((_ extract 11 4) x)) ((_ extract 11 0) (bvneg x))))
(check-sat)
