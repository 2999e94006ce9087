//! Other names for declared words.

/// Each declared name, and its other names.
#[rustfmt::skip]
const ALIASES: &[(&str, &[&str])] = &[
    ("add", &["+"]), ("sub", &["-"]), ("mul", &["*"]), ("div", &["/"]), ("mod", &["%"]),
    ("lt", &["<"]), ("gt", &[">"]), ("lteq", &["<="]), ("gteq", &[">="]), ("eq", &["=="]), ("neq", &["!="]),
    ("nil", &["(", "()"]), ("cons", &[",", ")"]), ("noop", &["id"]),
    ("curry", &["papply"]), ("curry2", &["papply2"]), ("rcurry", &["rpapply"]), ("quote", &["qv"]), ("apply", &["A"]),
    ("for_each", &["foreach"]), ("nth", &["get_at"]), ("type_of", &["typeof"]), ("read", &["readch"]),
    ("pow_dbl", &["pow"]), ("add_str", &["strcat"]), ("int_to_byte", &["to_byte"]),
    ("sin", &["sin_dbl"]), ("cos", &["cos_dbl"]), ("tan", &["tan_dbl"]),
    ("asin", &["asin_dbl"]), ("acos", &["acos_dbl"]), ("atan", &["atan_dbl"]), ("atan2", &["atan2_dbl"]),
    ("sinh", &["sinh_dbl"]), ("cosh", &["cosh_dbl"]), ("tanh", &["tanh_dbl"]), ("sqrt", &["sqrt_dbl"]),
    ("trunc", &["trunc_dbl"]), ("round", &["round_dbl"]), ("ceil", &["ceil_dbl"]), ("floor", &["floor_dbl"]),
    ("log", &["log_dbl"]), ("log10", &["log10_dbl"]), ("ln", &["ln_dbl"]),
    ("are_lt", &["compare_lt"]), ("are_gt", &["compare_gt"]), ("are_gteq", &["compare_gteq"]),
    ("are_lteq", &["compare_lteq", "compare"]),
    ("#test_all", &["#ta"]), ("#type", &["#t"]), ("#metadata", &["#h"]),
    ("#inline", &["#i", "#inline-step", "#i0", "#metacat", "#m"]),
    ("open_window", &["ow"]), ("close_window", &["cw"]), ("clear_screen", &["clear"]), ("save_window", &["sw"]),
    ("pen_width", &["set_pen_width", "pw"]), ("rotate", &["turn_right", "tr"]), ("turn_left", &["tl"]),
    ("forward", &["fd"]), ("back", &["bk"]), ("draw_square", &["sq"]),
    ("show_turtle", &["st"]), ("hide_turtle", &["ht"]),
];

/// The declared name that another stands for.
pub(super) fn meaning(name: &str) -> Option<&'static str> {
    ALIASES.iter().find(|(_, others)| others.contains(&name)).map(|(declared, _)| *declared)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    ALIASES.iter().flat_map(|(_, others)| others.iter().copied())
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_alias_leads_to_a_word_and_hides_none() {
        for name in super::names() {
            assert!(
                crate::words::VOCABULARY.get(name).is_none() && crate::words::find(name, false).is_some(),
                "{name}"
            );
        }
    }
}
