//! Words on strings and patterns. Positions count characters.

use crate::display::{self, Style};
use crate::values::{Char, Count};
use catena_engine::code::TextCache;
use catena_engine::{Machine, native, words};
use catena_toolbox::regex::{AfterEmpty, Regex};
use catena_toolbox::strings;
use catena_values::{Fault, List, Object, Result, Text, Value, memory};

words! {
    pub(crate) static TOPIC = "Strings";

    /// Joins two strings.
    "add_str" "(str str -> str)", r#""up" "hill" add_str"# => r#""uphill""#, native!(|mut a: Text, b: Text| a.push(&b).map(|()| a));
    /// The earlier of two strings.
    "min_str" "(str str -> str)", r#""b" "a" min_str"# => r#""a""#, native!(|a: Text, b: Text| if *a < *b { a } else { b });
    /// The later of two strings.
    "max_str" "(str str -> str)", r#""b" "a" max_str"# => r#""b""#, native!(|a: Text, b: Text| if *a > *b { a } else { b });
    /// Whether the lower string comes before the top one.
    "lt_str" "(str str -> bool)", r#""a" "b" lt_str"# => "true", native!(|a: Text, b: Text| *a < *b);
    /// Whether the lower string comes after the top one.
    "gt_str" "(str str -> bool)", r#""a" "b" gt_str"# => "false", native!(|a: Text, b: Text| *a > *b);
    /// Whether the lower string does not come after the top one.
    "lteq_str" "(str str -> bool)", r#""a" "a" lteq_str"# => "true", native!(|a: Text, b: Text| *a <= *b);
    /// Whether the lower string does not come before the top one.
    "gteq_str" "(str str -> bool)", r#""a" "b" gteq_str"# => "false", native!(|a: Text, b: Text| *a >= *b);
    /// The part of a string that has a start and a length.
    "sub_str" "(str int int -> str)", r#""stack" 1 3 sub_str"# => r#""tac""#, native!(part);
    /// A char, so many times.
    "new_str" "(char int -> str)", "'-' 3 new_str" => r#""---""#, native!(|Char(fill), Count(count)| strings::repeat(&Text::from(fill), count));
    /// Where the top string first stands in the lower one, or -1.
    "index_of" "(str str -> int)", r#""stack" "ck" index_of"# => "3", native!(|text: Text, part: Text| index(&text, text.find(&*part)));
    /// Replaces each occurrence of one string by another.
    "replace_str" "(str str str -> str)", r#""a-b-c" "-" "+" replace_str"# => r#""a+b+c""#, native!(replace);
    /// The chars of a string, the last at the head.
    "str_to_list" "(str -> list)", r#""ab" str_to_list"# => "('a', 'b')", native!(|text: Text| strings::map_characters(&text, Char));
    /// Joins the plain text of the items.
    "list_to_str" "(list -> str)", "('a', 1) list_to_str" => r#""a1""#, native!(join);
    /// Compiles a Perl-style pattern.
    "regex" "(str -> regex)", r#""a+" regex typename"# => r#""regex""#, native!(compile);
    /// The text of every match, the first at the far end.
    "re_match" "(str regex -> list)", r#""7 of 42" "\d+" regex re_match"# => r#"("7", "42")"#, native!(matches);
    /// Where the first match starts in a string, which stays, or -1.
    "re_find" "(str regex -> str int)", r#""no 42" "\d" regex re_find"# => r#""no 42" 3"#, native!(find);
}

fn part(text: Text, Count(start): Count, Count(length): Count) -> Result<Text> {
    let outside = || Fault::wanted(format!("a string of at least {} characters", start + length), text.as_value());
    text.part(start..start + length).ok_or_else(outside)
}

fn index(text: &Text, byte: Option<usize>) -> i64 {
    byte.map_or(-1, |byte| text.characters_before(byte) as i64)
}

fn replace(text: Text, old: Text, new: Text) -> Result<Text> {
    if old.is_empty() {
        Err(Fault::wanted("something to replace", old.as_value()))
    } else {
        strings::replace(&text, &old, &new)
    }
}

fn join(items: List) -> Result<String> {
    let mut text = String::new();
    items
        .iter()
        .try_for_each(|item| memory::ensure(text.len()).and_then(|()| display::write(&mut text, item, Style::Plain)))?;
    Ok(text)
}

struct Pattern {
    source: Text,
    regex: Regex,
}

impl Object for Pattern {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "regex"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Pattern>().is_some_and(|other| other.source == self.source)
    }

    fn hash(&self) -> Option<u64> {
        Some(catena_values::value::hash(self.source.as_value()))
    }
}

#[derive(Default)]
struct Patterns(TextCache<Value>);

fn compile(machine: &mut Machine, source: Text) -> Result<Value> {
    let Patterns(known) = machine.state();
    if let Some(pattern) = known.get(&source) {
        return Ok(pattern);
    }
    let pattern = Value::object(Pattern { regex: Regex::new(&source)?, source: source.clone() });
    known.insert(source, pattern.clone());
    Ok(pattern)
}

fn regex(pattern: &Value) -> Result<&Regex> {
    pattern.as_object().map(|Pattern { regex, .. }| regex).ok_or_else(|| Fault::wanted("a regex", pattern))
}

fn matches(text: Text, pattern: Value) -> Result<List> {
    let mut matches = List::new();
    regex(&pattern)?.for_each_match(&text, AfterEmpty::Advance, |found| matches.push(found.group(0).into()))?;
    Ok(matches)
}

fn find(text: Text, pattern: Value) -> Result<(Text, i64)> {
    let start = index(&text, regex(&pattern)?.find_from(&text, 0)?.map(|found| found.range().start));
    Ok((text, start))
}
