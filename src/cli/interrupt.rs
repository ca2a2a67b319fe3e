//! Ctrl-C. It ends the program at once, until a command has something to clean up; from then on it
//! asks to cancel.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::{CommandResult, Failure, console};

static IS_REQUESTED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From here on, the command must watch [`is_requested`] wherever it takes long. A second Ctrl-C
/// still ends it.
pub fn catch() {
    IS_REQUESTED.get_or_init(|| {
        let is_requested = Arc::default();
        for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
            // The handlers run in this order, so the first sees the flag only at the second signal.
            let registered = flag::register_conditional_default(signal, Arc::clone(&is_requested))
                .and_then(|_| flag::register(signal, Arc::clone(&is_requested)));
            if let Err(error) = registered {
                console::note(format_args!(
                    "warning: Ctrl-C will end this command without cleaning up ({error})."
                ));
            }
        }
        is_requested
    });
}

/// The signal of a terminal that is closed. Without a terminal it is left alone, since `nohup` has
/// it ignored.
fn hang_up() -> Option<std::ffi::c_int> {
    #[cfg(unix)]
    if std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        return Some(signal_hook::consts::SIGHUP);
    }
    None
}

pub fn is_requested() -> bool {
    IS_REQUESTED
        .get()
        .is_some_and(|is_requested| is_requested.load(Ordering::SeqCst))
}

/// For a place at which nothing has been changed.
pub fn check() -> CommandResult {
    if is_requested() {
        Err(Failure::Other("Cancelled. Nothing was changed.".to_owned()))
    } else {
        Ok(())
    }
}
