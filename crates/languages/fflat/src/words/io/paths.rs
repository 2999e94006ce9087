//! Paths and URLs as strings. Nothing here looks at a file.

use std::borrow::Cow;
use std::fmt::Write;

/// The path without its last part.
pub(super) fn dirname(path: &str) -> &str {
    match path.trim_end_matches('/').rsplit_once('/').map(|(folder, _)| folder.trim_end_matches('/')) {
        Some(folder) if !folder.is_empty() => folder,
        _ if path.starts_with('/') => "/",
        _ => ".",
    }
}

/// The path with single slashes, and with `.` and `..` worked out. A slash at its end stays.
pub(super) fn normal(path: &str) -> String {
    let (is_absolute, mut parts) = (path.starts_with('/'), Vec::new());
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if is_absolute || parts.last().is_some_and(|last| *last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let (root, end) = (if is_absolute { "/" } else { "" }, if path.ends_with('/') { "/" } else { "" });
    match (&parts[..], is_absolute) {
        ([], true) => root.into(),
        ([], false) => format!(".{end}"),
        _ => format!("{root}{}{end}", parts.join("/")),
    }
}

/// The scheme and host of an absolute URL, and the rest.
pub(super) fn split_url(url: &str) -> Option<(&str, &str)> {
    let (scheme, rest) = url.split_once(':')?;
    let is_scheme = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    let path = rest.strip_prefix("//").map_or(rest, |host| &host[host.find(['/', '?', '#']).unwrap_or(host.len())..]);
    is_scheme.then(|| url.split_at(url.len() - path.len()))
}

/// The URL of a reference that is not absolute. `None` unless the base is.
pub(super) fn resolve(reference: &str, base: &str) -> Option<String> {
    let (origin, base) = split_url(base)?;
    if reference.starts_with("//") {
        return Some(format!("{}:{reference}", origin.split(':').next()?));
    }
    let ((base, _), (path, suffix)) = (split_suffix(base), split_suffix(reference));
    let mut path = match path.bytes().next() {
        None => format!("/{base}"),
        Some(b'/') => path.into(),
        Some(_) => format!("/{}/{path}", base.rsplit_once('/').unwrap_or_default().0),
    };
    if path.ends_with("/.") || path.ends_with("/..") {
        path.push('/');
    }
    Some(format!("{origin}{}{suffix}", encoded(&normal(&path), b"")))
}

/// Parts a path from its query and fragment.
fn split_suffix(path: &str) -> (&str, &str) {
    path.split_at(path.find(['?', '#']).unwrap_or(path.len()))
}

/// The URL of a folder with this absolute path.
pub(super) fn folder_url(folder: &str) -> String {
    format!("file://{}", encoded(&normal(&format!("/{folder}/")), b"%?#"))
}

fn encoded(path: &str, also: &[u8]) -> String {
    path.bytes().fold(String::new(), |mut out, byte| {
        if byte.is_ascii_graphic() && !b"\"<>`{}".contains(&byte) && !also.contains(&byte) {
            out.push(byte.into());
        } else {
            _ = write!(out, "%{byte:02X}");
        }
        out
    })
}

/// The path that a `file:` URL names. Anything else is a path already.
pub(super) fn of_file_url(url: &str) -> Cow<'_, str> {
    let Some(("file:" | "file://" | "file://localhost", path)) = split_url(url) else { return url.into() };
    let mut pieces = split_suffix(path).0.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).filter(|digits| !digits.starts_with('+')).map(|digits| u8::from_str_radix(digits, 16)) {
            Some(Ok(byte)) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            _ => bytes.extend("%".bytes().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_are_worked_out() {
        assert_eq!(["", "a/..", "../a/../../b/", "/../a//b/."].map(normal), [".", ".", "../../b/", "/a/b"]);
    }

    #[test]
    fn a_path_survives_being_a_url() {
        let url = resolve("../é b", &folder_url("/50%/x")).unwrap();
        assert_eq!(url, "file:///50%25/%C3%A9%20b");
        assert_eq!(of_file_url(&url), "/50%/é b");
    }
}
