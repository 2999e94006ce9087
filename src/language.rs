//! The languages, by name.

use std::path::Path;

/// A language that the engine runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Cat: typed and functional.
    Cat,
    /// F♭: dynamic, with exact decimals.
    FFlat,
    /// Forthic: records and reports.
    Forthic,
    /// yöctọ: code golf.
    Yocto,
}

impl Language {
    /// Every language.
    pub const ALL: &[Language] = &[Language::Cat, Language::FFlat, Language::Forthic, Language::Yocto];

    pub(crate) const FRONT_ENDS: &[&dyn catena_engine::Language] =
        &[&catena_cat::Cat, &catena_fflat::FFlat, &catena_forthic::Forthic, &catena_yocto::Yocto];

    pub(crate) fn front_end(self) -> &'static dyn catena_engine::Language {
        Language::FRONT_ENDS[self as usize]
    }

    /// Its name in lower-case ASCII, such as `forthic`.
    pub fn name(self) -> &'static str {
        self.front_end().facts().name
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.front_end().facts().extension
    }

    /// The language with this [name](Language::name).
    pub fn from_name(name: &str) -> Option<Language> {
        Language::ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that a file's extension stands for.
    pub fn from_path(path: &Path) -> Option<Language> {
        let extension = path.extension()?;
        Language::ALL.iter().copied().find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }
}
