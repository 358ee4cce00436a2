; A mask other than zero clears every value that was shifted left by four bits.
(set-logic BV)
(set-info :status sat)
(declare-const mask (_ BitVec 8))
(assert (distinct mask #x00))
(assert (forall ((x (_ BitVec 8))) (= (bvand (bvshl x #x04) mask) #x00)))
(check-sat)
