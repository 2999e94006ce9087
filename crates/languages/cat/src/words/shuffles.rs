//! Words that rearrange the stack.

use catena_engine::{Body, Word, words};
use foldhash::HashMap;
use std::sync::{LazyLock, Mutex};

words! {
    pub(crate) static TOPIC = "Shuffles";

    /// Does nothing.
    "noop" "( -> )", "noop" => "", Body::shuffle("", "");
    /// Drops the top value.
    "pop" "('a -> )", "1 pop" => "", Body::shuffle("a", "");
    /// Drops two values.
    "pop2" "('a 'b -> )", "1 2 pop2" => "", Body::shuffle("ab", "");
    /// Drops three values.
    "pop3" "('a 'b 'c -> )", "1 2 3 pop3" => "", Body::shuffle("abc", "");
    /// Drops four values.
    "pop4" "('a 'b 'c 'd -> )", "1 2 3 4 pop4" => "", Body::shuffle("abcd", "");
    /// Drops the second value.
    "popd" "('a 'b -> 'b)", "1 2 popd" => "2", Body::shuffle("ab", "b");
    /// Drops the third value.
    "popdd" "('a 'b 'c -> 'b 'c)", "1 2 3 popdd" => "2 3", Body::shuffle("abc", "bc");
    /// Copies the top value.
    "dup" "('a -> 'a 'a)", "1 dup" => "1 1", Body::shuffle("a", "aa");
    /// Copies the top two values.
    "dup2" "('a 'b -> 'a 'b 'a 'b)", "1 2 dup2" => "1 2 1 2", Body::shuffle("ab", "abab");
    /// Copies the top three values.
    "dup3" "('a 'b 'c -> 'a 'b 'c 'a 'b 'c)", "1 2 3 dup3" => "1 2 3 1 2 3", Body::shuffle("abc", "abcabc");
    /// Copies the top four values.
    "dup4" "('a 'b 'c 'd -> 'a 'b 'c 'd 'a 'b 'c 'd)", "1 2 3 4 dup4" => "1 2 3 4 1 2 3 4", Body::shuffle("abcd", "abcdabcd");
    /// Copies the second value in place.
    "dupd" "('a 'b -> 'a 'a 'b)", "1 2 dupd" => "1 1 2", Body::shuffle("ab", "aab");
    /// Copies the third value in place.
    "dupdd" "('a 'b 'c -> 'a 'a 'b 'c)", "1 2 3 dupdd" => "1 1 2 3", Body::shuffle("abc", "aabc");
    /// Exchanges the top two values.
    "swap" "('a 'b -> 'b 'a)", "1 2 swap" => "2 1", Body::shuffle("ab", "ba");
    /// Exchanges the second and third values.
    "swapd" "('a 'b 'c -> 'b 'a 'c)", "1 2 3 swapd" => "2 1 3", Body::shuffle("abc", "bac");
    /// Exchanges the third and fourth values.
    "swapdd" "('a 'b 'c 'd -> 'b 'a 'c 'd)", "1 2 3 4 swapdd" => "2 1 3 4", Body::shuffle("abcd", "bacd");
    /// Exchanges the top two pairs.
    "swap2" "('a 'b 'c 'd -> 'c 'd 'a 'b)", "1 2 3 4 swap2" => "3 4 1 2", Body::shuffle("abcd", "cdab");
    /// Exchanges the top and third values.
    "flip" "('a 'b 'c -> 'c 'b 'a)", "1 2 3 flip" => "3 2 1", Body::shuffle("abc", "cba");
    /// Exchanges the top and fourth values.
    "flip4" "('a 'b 'c 'd -> 'd 'b 'c 'a)", "1 2 3 4 flip4" => "4 2 3 1", Body::shuffle("abcd", "dbca");
    /// Exchanges the top and fifth values.
    "flip5" "('a 'b 'c 'd 'e -> 'e 'b 'c 'd 'a)", "1 2 3 4 5 flip5" => "5 2 3 4 1", Body::shuffle("abcde", "ebcda");
    /// Copies the second value to the top.
    "over" "('a 'b -> 'a 'b 'a)", "1 2 over" => "1 2 1", Body::shuffle("ab", "aba");
    /// Copies the third value to the top.
    "peek" "('a 'b 'c -> 'a 'b 'c 'a)", "1 2 3 peek" => "1 2 3 1", Body::shuffle("abc", "abca");
    /// As `over`.
    "get2" "('a 'b -> 'a 'b 'a)", "1 2 get2" => "1 2 1", Body::shuffle("ab", "aba");
    /// As `peek`.
    "get3" "('a 'b 'c -> 'a 'b 'c 'a)", "1 2 3 get3" => "1 2 3 1", Body::shuffle("abc", "abca");
    /// Copies the fourth value to the top.
    "get4" "('a 'b 'c 'd -> 'a 'b 'c 'd 'a)", "1 2 3 4 get4" => "1 2 3 4 1", Body::shuffle("abcd", "abcda");
    /// Moves the top value over the third.
    "poke" "('a 'b 'c -> 'c 'b)", "1 2 3 poke" => "3 2", Body::shuffle("abc", "cb");
    /// As `popd`.
    "set1" "('a 'b -> 'b)", "1 2 set1" => "2", Body::shuffle("ab", "b");
    /// As `poke`.
    "set2" "('a 'b 'c -> 'c 'b)", "1 2 3 set2" => "3 2", Body::shuffle("abc", "cb");
    /// Moves the top value over the fourth.
    "set3" "('a 'b 'c 'd -> 'd 'b 'c)", "1 2 3 4 set3" => "4 2 3", Body::shuffle("abcd", "dbc");
    /// Moves the top value over the fifth.
    "set4" "('a 'b 'c 'd 'e -> 'e 'b 'c 'd)", "1 2 3 4 5 set4" => "5 2 3 4", Body::shuffle("abcde", "ebcd");
    /// Copies the top value beneath the second.
    "under" "('a 'b -> 'b 'a 'b)", "1 2 under" => "2 1 2", Body::shuffle("ab", "bab");
    /// Copies the top value beneath the third.
    "under3" "('a 'b 'c -> 'c 'a 'b 'c)", "1 2 3 under3" => "3 1 2 3", Body::shuffle("abc", "cabc");
    /// Copies the top value beneath the fourth.
    "under4" "('a 'b 'c 'd -> 'd 'a 'b 'c 'd)", "1 2 3 4 under4" => "4 1 2 3 4", Body::shuffle("abcd", "dabcd");
    /// Copies the top value beneath the fifth.
    "under5" "('a 'b 'c 'd 'e -> 'e 'a 'b 'c 'd 'e)", "1 2 3 4 5 under5" => "5 1 2 3 4 5", Body::shuffle("abcde", "eabcde");
    /// Brings the third value to the top.
    "dig" "('a 'b 'c -> 'b 'c 'a)", "1 2 3 dig" => "2 3 1", Body::shuffle("abc", "bca");
    /// Brings the fourth value to the top.
    "dig4" "('a 'b 'c 'd -> 'b 'c 'd 'a)", "1 2 3 4 dig4" => "2 3 4 1", Body::shuffle("abcd", "bcda");
    /// Brings the fifth value to the top.
    "dig5" "('a 'b 'c 'd 'e -> 'b 'c 'd 'e 'a)", "1 2 3 4 5 dig5" => "2 3 4 5 1", Body::shuffle("abcde", "bcdea");
    /// Moves the top value beneath the next two.
    "bury" "('a 'b 'c -> 'c 'a 'b)", "1 2 3 bury" => "3 1 2", Body::shuffle("abc", "cab");
    /// Moves the top value beneath the next three.
    "bury4" "('a 'b 'c 'd -> 'd 'a 'b 'c)", "1 2 3 4 bury4" => "4 1 2 3", Body::shuffle("abcd", "dabc");
    /// Moves the top value beneath the next four.
    "bury5" "('a 'b 'c 'd 'e -> 'e 'a 'b 'c 'd)", "1 2 3 4 5 bury5" => "5 1 2 3 4", Body::shuffle("abcde", "eabcd");
}

/// What a shuffle that spells its result takes and gives: `bca`, `aab`, `dup_ba`.
fn spelling(name: &str) -> Option<(&'static str, String)> {
    let letters = name.strip_prefix("dup_").unwrap_or(name);
    let taken = "abcd".get(..usize::from(letters.bytes().max()?.checked_sub(b'a')?) + 1)?;
    let is_spelling = (2..=4).contains(&letters.len()) && letters.chars().all(|letter| taken.contains(letter));
    let uses_all = taken.chars().all(|letter| letters.contains(letter));
    if letters == name {
        return (is_spelling && (uses_all || taken == "ab")).then(|| (taken, letters.into()));
    }
    (is_spelling && uses_all && letters.len() == taken.len() && taken != "abcd")
        .then(|| (taken, format!("{taken}{letters}")))
}

/// The shuffle that a name spells. There are about a hundred, so each is declared when it is first met.
pub(super) fn spelled(name: &str) -> Option<&'static Word> {
    static DECLARED: LazyLock<Mutex<HashMap<String, &'static Word>>> = LazyLock::new(Mutex::default);
    let (before, after) = spelling(name)?;
    let variables = |letters: &str| letters.chars().map(|letter| format!("'{letter}")).collect::<Vec<_>>().join(" ");
    let declare = || {
        let effect = format!("({} -> {})", variables(before), variables(&after)).leak();
        let (name, summary) = (String::from(name).leak(), "Leaves the values in the order that its name spells.");
        &*Box::leak(Box::new(Word { name, effect, summary, ..Word::step(Body::shuffle(before, &after)) }))
    };
    Some(*DECLARED.lock().ok()?.entry(name.into()).or_insert_with(declare))
}
