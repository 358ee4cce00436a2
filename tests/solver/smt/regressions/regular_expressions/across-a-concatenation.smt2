; Letters followed by digits cannot begin with a digit: memberships of the parts and of the whole.
(set-logic QF_S)
(set-info :status unsat)
(declare-const x String)
(declare-const y String)
(assert (str.in_re x (re.+ (re.range "a" "z"))))
(assert (str.in_re y (re.+ (re.range "0" "9"))))
(assert (str.in_re (str.++ x y) (re.++ (re.range "0" "9") re.all)))
(check-sat)
