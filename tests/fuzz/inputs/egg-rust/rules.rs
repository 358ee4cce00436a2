/* a /* nested */ comment */
fn rules<'a>() -> Vec<Rewrite> { vec![
    rw!("sum"; "(+ ?a 0)" <=> "?a"),
    egg::rewrite! { "less"; r#"(< ?a (+ ?a ?c))"# => "(1))" if helpers::is_const_pos("?c") if other },
    rw!(name(1); "(% ?a ?c)" => { Applier { c: '"' } } if compare_c0_c1("?c", "?a", "<=a")),
] }
