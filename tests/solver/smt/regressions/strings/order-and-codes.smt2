; A word lies between two others in the lexicographic order, and its last character has a given
; code.
(set-logic QF_SLIA)
(set-info :status sat)
(declare-const s String)
(assert (and (str.< "cat" s) (str.< s "cb")))
(assert (= (str.to_code (str.at s (- (str.len s) 1))) 65))
(check-sat)
