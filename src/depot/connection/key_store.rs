//! The system's key store: the Secret Service, the Credential Manager or the Keychain.

use keyring::Entry;

use crate::depot::{Address, Password};
use crate::shared_error::SharedError;

fn entry(address: &Address) -> keyring::Result<Entry> {
    let login = format!("{}@{}", address.user(), address.server());
    Entry::new("Tagwright depot", &login)
}

/// A system without a key store has no password in it.
pub fn stored_password(address: &Address) -> Option<Password> {
    let text = entry(address).and_then(|entry| entry.get_password());
    text.ok().map(Password::from)
}

pub fn store_password(address: &Address, password: &Password) -> Result<(), SharedError> {
    Ok(entry(address)?.set_password(password.reveal())?)
}
