; The plain midpoint of two signed numbers can overflow and leave their range.
(set-logic QF_BV)
(set-info :status sat)
(declare-const low (_ BitVec 32))
(declare-const high (_ BitVec 32))
(assert (and (bvsle #x00000000 low) (bvslt low high)))
(assert (bvslt (bvsdiv (bvadd low high) #x00000002) low))
(check-sat)
