; 221 has two proper factors, which are larger than the first bounds that the search assumes.
(set-logic QF_NIA)
(set-info :status sat)
(declare-const x Int)
(declare-const y Int)
(assert (< 1 x y))
(assert (= (* x y) 221))
(check-sat)
