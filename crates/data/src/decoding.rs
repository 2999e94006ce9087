//! Turns text in any encoding into UTF-8 while it is read.

use crate::Request;
use catena_values::{Fault, Result, Warning};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Read};

pub const ENCODING_HINT: &str = "name the encoding with --encoding, such as windows-1252, windows-1251 or shift_jis";

enum State {
    /// All has been ASCII so far.
    Undecided,
    /// Whoever parses it checks it.
    Utf8,
    Other(encoding_rs::Decoder),
}

pub struct Decoder<'a> {
    request: &'a Request,
    input: Box<dyn Read + 'a>,
    state: State,
    pub warning: Option<Warning>,
}

impl<'a> Decoder<'a> {
    /// `start` is the first few bytes of the input.
    pub fn new(request: &'a Request, input: Box<dyn Read + 'a>, start: &[u8]) -> Decoder<'a> {
        let unmarked = match start {
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let state = match Encoding::for_bom(start).map(|(marked, _)| marked).or(request.encoding).or(unmarked) {
            None => State::Undecided,
            Some(encoding) if encoding == UTF_8 => State::Utf8,
            Some(encoding) => State::Other(encoding.new_decoder_without_bom_handling()),
        };
        Decoder { request, input, state, warning: None }
    }

    fn read_raw(&mut self, out: &mut Vec<u8>, wanted: usize) -> Result<usize> {
        let old = out.len();
        out.resize(old + wanted, 0);
        let got = loop {
            match self.input.read(&mut out[old..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => catena_values::limits::still_running()?,
                got => break got.map_err(|error| self.request.unreadable(&error))?,
            }
        };
        out.truncate(old + got);
        Ok(got)
    }

    /// Adds what one read gives, and tells whether the input goes on. `line_of` gives the line at the end of a
    /// start of `out`.
    pub fn read(&mut self, out: &mut Vec<u8>, wanted: usize, line_of: impl Fn(&[u8]) -> usize) -> Result<bool> {
        let old = out.len();
        let mut goes_on = self.read_raw(out, wanted)? > 0;
        if matches!(self.state, State::Undecided) && !out[old..].is_ascii() {
            // The evidence is a whole line at least, so that no character is cut.
            let first = old + Encoding::ascii_valid_up_to(&out[old..]);
            while goes_on && out.len() < first + 4096 && memchr::memchr2(b'\n', b'\r', &out[first..]).is_none() {
                goes_on = self.read_raw(out, wanted)? > 0;
            }
            self.state = self.decide(&out[old.max(first.saturating_sub(64))..], line_of(&out[..first]))?;
        }
        if let State::Other(decoder) = &mut self.state {
            let raw = out.split_off(old);
            out.resize(old + decoder.max_utf8_buffer_length_without_replacement(raw.len()).unwrap_or(0), 0);
            let (result, _, written) = decoder.decode_to_utf8_without_replacement(&raw, &mut out[old..], !goes_on);
            out.truncate(old + written);
            if result != DecoderResult::InputEmpty {
                let message = format!("the text is not valid in the encoding {}", decoder.encoding().name());
                return Err(self.request.fault(line_of(out), message).with_hint(ENCODING_HINT));
            }
        }
        Ok(goes_on)
    }

    /// Judges by the first bytes that are not ASCII.
    fn decide(&mut self, sample: &[u8], line: usize) -> Result<State, Fault> {
        let sample = &sample[..sample.len().min(16 << 10)];
        let beyond_ascii = |bytes: &[u8]| bytes.iter().filter(|byte| !byte.is_ascii()).count();
        // Accidents are rare in Western text, so much that is valid means UTF-8, perhaps with a flaw.
        let valid: usize = sample.utf8_chunks().map(|chunk| beyond_ascii(chunk.valid().as_bytes())).sum();
        if 2 * valid >= beyond_ascii(sample) {
            return Ok(State::Utf8);
        }
        let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
        detector.feed(sample, false);
        let guess = detector.guess(None, chardetng::Utf8Detection::Deny);
        let has_runs = sample.split(u8::is_ascii).any(|run| run.len() >= 4);
        if guess != WINDOWS_1252 && (has_runs || (!guess.is_single_byte() && beyond_ascii(sample) >= 4)) {
            let message = format!("the text is neither UTF-8 nor Windows-1252; its encoding may be {}", guess.name());
            return Err(self.request.fault(line, message).with_hint(ENCODING_HINT));
        } else if has_runs || valid > 0 || guess.decode(sample).0 != WINDOWS_1252.decode(sample).0 {
            let message = "the text is not UTF-8, and is read in the encoding Windows-1252";
            self.warning = Some(self.request.warning(line, message, ENCODING_HINT));
        }
        Ok(State::Other(WINDOWS_1252.new_decoder_without_bom_handling()))
    }
}
