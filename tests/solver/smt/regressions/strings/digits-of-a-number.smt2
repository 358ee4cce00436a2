; A number below 100 has at most two digits.
(set-logic QF_SLIA)
(set-info :status unsat)
(declare-const n Int)
(assert (<= 0 n 99))
(assert (> (str.len (str.from_int n)) 2))
(check-sat)
