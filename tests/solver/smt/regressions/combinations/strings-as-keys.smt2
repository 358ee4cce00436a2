; An array is indexed by strings, and its values bound their lengths.
(set-logic ALL)
(set-info :status sat)
(declare-const table (Array String Int))
(declare-const x String)
(declare-const y String)
(assert (= (str.len x) (str.len y) (select table x)))
(assert (> (select table (str.++ x y)) (select table (str.++ y x))))
(check-sat)
