//! The built-in words, as they are declared.

use crate::Language;
use catena_engine::Word;

/// A built-in word.
#[derive(Clone, Copy)]
pub struct Entry {
    word: &'static Word,
    topic: &'static str,
    needs: Option<&'static str>,
}

impl Entry {
    /// All the words of a language, topic by topic.
    pub fn all(language: Language) -> impl Iterator<Item = Entry> {
        let topics = language.front_end().topics().into_iter();
        topics.flat_map(|(needs, topic)| topic.words.iter().map(move |word| Entry { word, topic: topic.title, needs }))
    }

    /// The word that a spelling means in a program, unless the program defines it.
    pub fn find(language: Language, spelling: &str, compat: bool) -> Option<Entry> {
        let word = language.front_end().facts().tooling.built_in(spelling, compat)?;
        Entry::all(language).find(|entry| std::ptr::eq(entry.word, word))
    }

    /// Its name, without any module.
    pub fn name(&self) -> &'static str {
        self.word.name
    }

    /// What it takes and leaves, as its language writes that.
    pub fn effect(&self) -> &'static str {
        self.word.effect
    }

    /// What it does, in one line of Markdown.
    pub fn summary(&self) -> &'static str {
        self.word.summary
    }

    /// A program that uses it, and another that leaves the same stack.
    pub fn example(&self) -> (&'static str, &'static str) {
        (self.word.example.program, self.word.example.result)
    }

    /// The heading that it is listed under.
    pub fn topic(&self) -> &'static str {
        self.topic
    }

    /// The module that it is in, if any.
    pub fn module(&self) -> Option<&'static str> {
        self.needs.filter(|_| !self.needs_compat())
    }

    /// Whether it is there only with [`Options::compat`](crate::Options::compat).
    pub fn needs_compat(&self) -> bool {
        self.needs == Some("--compat")
    }
}

/// Names in ASCII for the characters of a language that keyboards lack.
pub fn glyphs(language: Language) -> &'static [(&'static str, char)] {
    language.front_end().facts().tooling.glyphs()
}
