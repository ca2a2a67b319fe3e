//! An event as one line. Whatever may be cargo stands after a tab, where a report cuts it off.
//!
//! A file's name, an error's wording and a panic's can all quote a shipment. So a text stands
//! before the tab only if its field is listed here as one that never does.

use std::error::Error;
use std::fmt::Debug;

use tracing::Event;
use tracing::field::{Field, Visit};
use tracing_log::NormalizeEvent;

use crate::prose::push_escaped;

const OWN_TARGET: &str = concat!(env!("CARGO_CRATE_NAME"), "::");

/// The fields that tell of the program, the computer, a reader or a tag's chip.
const FREE_OF_CARGO: [&str; 12] = [
    "action", "at", "command", "make", "model", "outcome", "port", "region", "server", "step",
    "tag", "version",
];

/// The line, with its end.
pub fn of(event: &Event<'_>) -> String {
    let of_other_crate = event.normalized_metadata();
    let metadata = of_other_crate.as_ref().unwrap_or(event.metadata());
    let own_module = metadata.target().strip_prefix(OWN_TARGET);
    let mut fields = Fields {
        is_own: own_module.is_some(),
        ..Fields::default()
    };
    event.record(&mut fields);
    let mut line = format!(
        "{:.3} {:5} {} {}:{}",
        jiff::Timestamp::now(),
        metadata.level(),
        std::process::id(),
        own_module.unwrap_or(metadata.target()),
        fields.open
    );
    if let Some(private) = fields.private.strip_prefix(' ') {
        line.extend(["\t", private]);
    }
    line + "\n"
}

/// Each line of a log, up to its tab.
pub fn without_cargo(log: &str) -> String {
    let open = log.lines().filter_map(|line| line.split('\t').next());
    open.flat_map(|line| [line, "\n"]).collect()
}

/// An event's fields as text, each after a space.
#[derive(Default)]
struct Fields {
    /// Another crate's message can hold anything.
    is_own: bool,
    open: String,
    private: String,
}

impl Fields {
    fn add(&mut self, name: &str, value: &str, is_free_of_cargo: bool) {
        // These say where in its source another crate has logged.
        if name.starts_with("log.") {
            return;
        }
        let part = if is_free_of_cargo && self.is_own {
            &mut self.open
        } else {
            &mut self.private
        };
        part.push(' ');
        if !["message", "frame"].contains(&name) {
            part.extend([name, "="]);
        }
        push_escaped(part, value.chars());
    }
}

impl Visit for Fields {
    fn record_str(&mut self, field: &Field, value: &str) {
        let name = field.name();
        self.add(
            name,
            value,
            name == "message" || FREE_OF_CARGO.contains(&name),
        );
    }

    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.record_str(field, &format!("{value:?}"));
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.add(field.name(), &value.to_string(), true);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.add(field.name(), &value.to_string(), true);
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.add(field.name(), &value.to_string(), true);
    }

    fn record_error(&mut self, field: &Field, error: &(dyn Error + 'static)) {
        self.add(field.name(), &kind_of(error), true);
        self.add("words", &error.to_string(), false);
    }
}

/// The names of an error's variants and of its causes', without their values:
/// `Work/Stopped/NoReply`.
fn kind_of(error: &(dyn Error + 'static)) -> String {
    let mut names: Vec<String> = Vec::new();
    for cause in std::iter::successors(Some(error), |&error| error.source()) {
        let debug = match cause.downcast_ref::<std::io::Error>() {
            Some(error) => format!("{:?}", error.kind()),
            None => format!("{cause:?}"),
        };
        for name in leading_names(&debug) {
            if names.iter().all(|known| known != name) {
                names.push(name.to_owned());
            }
        }
    }
    names.join("/")
}

/// `A(B { c: D })` has `A` and `B`. A value is no name: text starts with a quote.
fn leading_names(debug: &str) -> impl Iterator<Item = &str> {
    let is_sign = |character: char| character != '(' && !character.is_ascii_alphanumeric();
    let start = debug.split(is_sign).next().unwrap_or_default();
    let is_name = |word: &&str| word.starts_with(|first: char| first.is_ascii_uppercase());
    start.split('(').take_while(is_name)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use tracing_subscriber::layer::{Context, SubscriberExt};
    use tracing_subscriber::{Layer, Registry};

    use super::*;
    use crate::disk::FileError;
    use crate::reader::{ReaderError, TagId};
    use crate::station::active::WorkError;

    struct Lines(Sender<String>);

    impl Layer<Registry> for Lines {
        fn on_event(&self, event: &Event<'_>, _: Context<'_, Registry>) {
            self.0.send(of(event)).unwrap();
        }
    }

    /// The line from its message on.
    fn logged(log: impl FnOnce()) -> String {
        let (sender, lines) = channel();
        tracing::subscriber::with_default(Registry::default().with(Lines(sender)), log);
        let line = lines.recv().unwrap();
        let (_, rest) = line
            .split_once("tests:")
            .or(line.split_once("rfd:"))
            .unwrap();
        rest.to_owned()
    }

    #[test]
    fn text_is_taken_for_cargo_unless_its_field_is_known() {
        let line = logged(|| tracing::info!(file = "A\tB\n.json", port = "COM3", rows = 3, "Read"));
        assert_eq!(line, " Read port=COM3 rows=3\tfile=A\\tB\\n.json\n");
        assert_eq!(without_cargo(&line), " Read port=COM3 rows=3\n");
    }

    #[test]
    fn another_crates_message_is_taken_for_cargo() {
        let line = logged(|| tracing::warn!(target: "rfd", port = "A", "Cannot open B"));
        assert_eq!(line, "\tCannot open B port=A\n");
    }

    #[test]
    fn an_error_is_named_without_its_values() {
        let stopped = WorkError::untouched(ReaderError::NoReply(TagId([1; 6])));
        assert_eq!(kind_of(&stopped), "Stopped/NoReply/TagId");
        assert_eq!(
            kind_of(&WorkError::SeveralTags("Tcn(A)".into())),
            "SeveralTags"
        );
        let denied = std::io::ErrorKind::PermissionDenied.into();
        let file = FileError::unreadable("Ammo.json".as_ref(), denied);
        assert_eq!(kind_of(&file), "FileError/PermissionDenied");
        assert_eq!(
            kind_of(&FileError::unusable("a".as_ref(), "Ammo")),
            "FileError"
        );
    }
}
