//! One open connection, which takes its parameters and gives its rows as JSON. Only this folder
//! knows the `postgres` crate.

mod key_store;
mod tls;

use std::error::Error;
use std::time::Duration;

use postgres::config::SslMode;
use postgres::error::SqlState;
use postgres::types::{ToSql, Type};
use postgres::{Client, Config, NoTls, Row};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Address, Fault, Password, Reply, passwords};
use crate::shared_error::SharedError;

pub use key_store::store_password;

/// These end a connection that nobody waits for any more. How long a caller waits is the link's
/// matter.
const GIVE_UP_AFTER: Duration = Duration::from_secs(10);

/// A station that vanishes must not keep its locks, and what the server has promised must outlive
/// a power cut. Every query is meant for an index, and too short to be worth compiling.
const SESSION: &str = "
    SET search_path = tagwright; SET timezone = 'UTC';
    SET default_transaction_isolation = 'read committed'; SET synchronous_commit = on;
    SET idle_in_transaction_session_timeout = '5s'; SET statement_timeout = '60s';
    SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
    SET jit = off; SET random_page_cost = 1.1";

/// A connection to a depot's server. Any call may wait for as long as the network does.
pub struct Connection(Client);

impl Connection {
    /// Without a `given` password, one is looked for in the environment, and if the server wants
    /// one, in the pgpass file and the key store.
    pub fn open(address: &Address, given: Option<&Password>) -> Reply<Self> {
        if let Some(password) = given.cloned().or_else(passwords::from_environment) {
            return Self::sign_in(address, Some(&password));
        }
        let from_file = passwords::from_file(address);
        if let Ok(Some(password)) = &from_file {
            return Self::sign_in(address, Some(password));
        }
        match Self::sign_in(address, None) {
            Err(Fault::NeedsPassword) => match key_store::stored_password(address) {
                Some(password) => Self::sign_in(address, Some(&password)),
                None => Err(from_file.err().unwrap_or(Fault::NeedsPassword)),
            },
            other => other,
        }
    }

    fn sign_in(address: &Address, password: Option<&Password>) -> Reply<Self> {
        let parsed = address.keywords().parse::<Config>();
        let mut config = parsed.map_err(|error| Fault::Unusable(with_causes(&error)))?;
        config
            .connect_timeout(GIVE_UP_AFTER)
            .tcp_user_timeout(GIVE_UP_AFTER)
            .keepalives_idle(GIVE_UP_AFTER);
        if config.get_application_name().is_none() {
            config.application_name("Tagwright");
        }
        if let Some(password) = password {
            config.password(password.reveal());
        }
        let client = if address.needs_tls() {
            let connector = tls::connector(address.root_certificates())?;
            config.ssl_mode(SslMode::Require).connect(connector)
        } else {
            config.ssl_mode(SslMode::Disable).connect(NoTls)
        };
        let mut connection = Self(client?);
        connection.script(SESSION)?;
        Ok(connection)
    }

    /// The rows of a query, or those that a change returns.
    pub fn rows<T: DeserializeOwned>(&mut self, sql: &str, values: Vec<Value>) -> Reply<Vec<T>> {
        let sql = format!("WITH reply AS ({sql}) SELECT to_json(reply.*)::text FROM reply");
        let parse = |row: &Row| {
            serde_json::from_str(row.try_get(0)?).map_err(|error| Fault::Garbled(error.into()))
        };
        self.query(&sql, values)?.iter().map(parse).collect()
    }

    pub fn execute(&mut self, sql: &str, values: Vec<Value>) -> Reply<()> {
        self.query(sql, values)?;
        Ok(())
    }

    /// For statements that take no values.
    pub fn script(&mut self, sql: &str) -> Reply<()> {
        Ok(self.0.batch_execute(sql)?)
    }

    fn query(&mut self, sql: &str, values: Vec<Value>) -> Reply<Vec<Row>> {
        let texts: Vec<_> = values.into_iter().map(as_text).collect();
        let typed = texts
            .iter()
            .map(|text| (text as &(dyn ToSql + Sync), Type::TEXT));
        Ok(self.0.query_typed(sql, &Vec::from_iter(typed))?)
    }
}

fn as_text(mut value: Value) -> Option<String> {
    replace_nuls(&mut value);
    match value {
        Value::Null => None,
        Value::String(text) => Some(text),
        other => Some(other.to_string()),
    }
}

/// PostgreSQL's text cannot hold one, and an entry that it refused would hold up all the later ones.
fn replace_nuls(value: &mut Value) {
    match value {
        Value::String(text) if text.contains('\0') => *text = text.replace('\0', "␀"),
        Value::Array(items) => items.iter_mut().for_each(replace_nuls),
        Value::Object(fields) => fields.values_mut().for_each(replace_nuls),
        _ => {}
    }
}

fn with_causes(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    Vec::from_iter(chain.map(ToString::to_string)).join(": ")
}

/// The library's error, in the words of its cause. Its own say only which step failed.
#[derive(Debug, thiserror::Error)]
#[error("{words}")]
struct Described {
    words: String,
    source: postgres::Error,
}

impl From<postgres::Error> for Fault {
    fn from(error: postgres::Error) -> Self {
        let step = error.to_string();
        let words = match (error.as_db_error(), error.source()) {
            (Some(refusal), _) => refusal.message().to_owned(),
            (None, Some(cause)) => cause.to_string(),
            (None, None) => step.clone(),
        };
        let fault: fn(SharedError) -> Self = match error.code() {
            Some(&SqlState::INVALID_PASSWORD) => return Self::WrongPassword,
            Some(&SqlState::INSUFFICIENT_PRIVILEGE) => Self::Denied,
            // The server is starting or stopping, or has ended this session.
            Some(code)
                if ["08", "57P", "25P03"]
                    .iter()
                    .any(|class| code.code().starts_with(class)) =>
            {
                Self::Unreachable
            }
            Some(_) => Self::Refused,
            // The library tells these two from a broken line only by their words.
            None if words == "password missing" => return Self::NeedsPassword,
            None if step.contains("TLS") && !tls::is_broken_line(&error) => Self::Untrusted,
            None => Self::Unreachable,
        };
        fault(SharedError::from(Described {
            words,
            source: error,
        }))
    }
}
