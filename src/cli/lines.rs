//! Commands that turn each argument, or each line of standard input, into one line of output.

use std::io::{self, BufRead, BufWriter, Read, Write};

use super::{CommandResult, Failure, console};
use crate::charset::Charset;
use crate::passive::EpcError;
use crate::passive::text::MAX_TEXT_LEN;

/// Notes on the line of output, which has been put in the buffer that came with the text.
pub type Converted = Result<Vec<String>, EpcError>;

/// Converts the arguments, or else the lines of standard input, in constant memory. A bad one
/// leaves an empty line.
pub fn convert_each(
    arguments: &[String],
    mut convert: impl FnMut(&str, &mut String) -> Converted,
) -> CommandResult {
    if !arguments.is_empty() {
        return convert_all(
            "argument",
            (1..).zip(arguments.iter().map(|text| text.trim())),
            convert,
        );
    }
    let mut writer = LineWriter::new("line");
    let mut input = io::BufReader::with_capacity(1 << 16, io::stdin().lock());
    let mut lines = InputLines::new(&mut input)?;
    for number in 1.. {
        // Whoever feeds a line at a time is waiting for its answer.
        if lines.input.buffer().is_empty() {
            writer.output.flush()?;
        }
        let Some(text) = lines.next()? else { break };
        let text = text.trim().trim_matches(['\u{feff}', '\u{1a}', '"']);
        writer.print(number, text, |text, line| {
            if text.is_empty() {
                Ok(Vec::new())
            } else {
                convert(text, line)
            }
        })?;
    }
    writer.finish()
}

/// Converts numbered texts, each of which a message calls a `noun`.
pub fn convert_all<'a>(
    noun: &'static str,
    texts: impl Iterator<Item = (usize, &'a str)>,
    mut convert: impl FnMut(&str, &mut String) -> Converted,
) -> CommandResult {
    let mut writer = LineWriter::new(noun);
    for (number, text) in texts {
        writer.print(number, text, &mut convert)?;
    }
    writer.finish()
}

/// Prints a line for each text, and its notes or its error beside.
struct LineWriter {
    noun: &'static str,
    output: BufWriter<io::StdoutLock<'static>>,
    line: String,
    last_notes: Vec<String>,
    has_failed: bool,
}

impl LineWriter {
    fn new(noun: &'static str) -> Self {
        let output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        Self {
            noun,
            output,
            line: String::new(),
            last_notes: Vec::new(),
            has_failed: false,
        }
    }

    #[inline]
    fn print(
        &mut self,
        number: usize,
        text: &str,
        convert: impl FnOnce(&str, &mut String) -> Converted,
    ) -> io::Result<()> {
        let noun = self.noun;
        self.line.clear();
        match convert(text, &mut self.line) {
            // The same note on a million lines is said once.
            Ok(notes) if notes.is_empty() || notes == self.last_notes => {}
            Ok(notes) => {
                console::note(format_args!("note: {noun} {number}: {}", notes.join(" ")));
                self.last_notes = notes;
            }
            Err(error) => {
                console::note(format_args!(
                    "error: {noun} {number}, {}: {error}",
                    crate::prose::quoted(text)
                ));
                self.has_failed = true;
            }
        }
        self.line.push('\n');
        self.output.write_all(self.line.as_bytes())
    }

    fn finish(mut self) -> CommandResult {
        self.output.flush()?;
        if self.has_failed {
            Err(Failure::Reported)
        } else {
            Ok(())
        }
    }
}

/// Lines with any ending, in UTF-8 or, as PowerShell saves them, UTF-16.
struct InputLines<'a, R> {
    input: &'a mut io::BufReader<R>,
    is_wide: bool,
    after_return: bool,
    line: Vec<u8>,
}

impl<'a, R: Read> InputLines<'a, R> {
    fn new(input: &'a mut io::BufReader<R>) -> io::Result<Self> {
        let start = input.fill_buf()?;
        let is_wide = start.contains(&0)
            && match Charset::guess(start) {
                Charset::Standard(encoding) => !encoding.is_ascii_compatible(),
                _ => true,
            };
        if is_wide && matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
            input.consume(2);
        }
        Ok(Self {
            input,
            is_wide,
            after_return: false,
            line: Vec::new(),
        })
    }

    fn next(&mut self) -> io::Result<Option<std::borrow::Cow<'_, str>>> {
        self.line.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let piece = &buffer[..end.unwrap_or(buffer.len())];
            let ending = end.map(|end| buffer[end]);
            // An overlong line is kept just long enough to be refused.
            self.line.extend_from_slice(
                &piece[..piece
                    .len()
                    .min((MAX_TEXT_LEN + 1).saturating_sub(self.line.len()))],
            );
            if self.is_wide {
                // Identifiers are ASCII, which is the same in UTF-16 but for the zeros.
                self.line.retain(|&byte| byte != 0);
            }
            let used = piece.len() + usize::from(end.is_some());
            let is_at_end = buffer.is_empty();
            self.input.consume(used);
            match ending {
                None if is_at_end && self.line.is_empty() => return Ok(None),
                None if !is_at_end => {}
                Some(b'\n') if self.after_return && self.line.is_empty() => {
                    self.after_return = false
                }
                _ => {
                    self.after_return = ending == Some(b'\r');
                    // The strict check is much the quicker.
                    return Ok(Some(
                        str::from_utf8(&self.line)
                            .map_or_else(|_| String::from_utf8_lossy(&self.line), Into::into),
                    ));
                }
            }
        }
    }
}
