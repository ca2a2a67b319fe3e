//! Where a depot's server is, from a connection string in either of libpq's forms.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::Password;
use crate::prose::quoted;

const DEFAULT_PORT: &str = "5432";
/// What need not be escaped in a URL's query.
const IN_QUERY: &AsciiSet = &IN_NAME.remove(b'/').remove(b':').remove(b',');
const IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// The options that the client library takes as they are.
const PASSED_ON: [&str; 9] = [
    "host",
    "hostaddr",
    "port",
    "user",
    "dbname",
    "options",
    "application_name",
    "channel_binding",
    "target_session_attrs",
];
const OWN: [&str; 3] = ["sslmode", "sslrootcert", "passfile"];
/// Tagwright sets its own times, and has no GSSAPI.
const OVERRULED: [&str; 7] = [
    "connect_timeout",
    "tcp_user_timeout",
    "keepalives",
    "keepalives_idle",
    "keepalives_interval",
    "keepalives_count",
    "gssencmode",
];
const SSL_MODES: [&str; 6] = [
    "disable",
    "allow",
    "prefer",
    "require",
    "verify-ca",
    "verify-full",
];

/// Why a text is no server's address. It never repeats what may be a password.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AddressError {
    #[error(
        "That is no server's URL. Write it as postgresql://USER@HOST/DATABASE, with any @ / ? & or \
         % inside a part spelled %40 %2F %3F %26 or %25."
    )]
    Malformed,
    #[error("The URL names no host. Write it as postgresql://USER@HOST/DATABASE.")]
    NoHost,
    #[error("The URL's port is not a number from 1 to 65535.")]
    BadPort,
    #[error("The URL's sslmode is unknown. Leave it out, or for no TLS write sslmode=disable.")]
    BadSslMode,
    #[error("Tagwright does not know the URL's option {}. Leave it out.", quoted(.0))]
    UnknownOption(String),
}

/// A server, a database and a user, with the options for reaching them. It holds no password.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address(BTreeMap<String, String>);

/// A connection string's keys and values, in their order.
type Pairs = Vec<(String, String)>;

impl Address {
    /// Also returns the password, if the text has one. A file's name is made absolute.
    pub fn parse(text: &str) -> Result<(Self, Option<Password>), AddressError> {
        let text = text.trim();
        let schemes = ["postgresql://", "postgres://"];
        let pairs = match schemes.iter().find_map(|scheme| text.strip_prefix(scheme)) {
            Some(rest) => url_pairs(rest),
            None => keyword_pairs(text),
        };
        let mut options = BTreeMap::from_iter(pairs.ok_or(AddressError::Malformed)?);
        options.retain(|key, value| !value.is_empty() && !OVERRULED.contains(&key.as_str()));
        let password = options.remove("password").map(Password::from);
        for key in ["sslrootcert", "passfile"] {
            if let Some(path) = options.get_mut(key).filter(|path| *path != "system")
                && let Ok(absolute) = std::path::absolute(&path)
            {
                *path = absolute.to_string_lossy().into_owned();
            }
        }
        let address = Self(options);
        address.check()?;
        Ok((address, password))
    }

    fn check(&self) -> Result<(), AddressError> {
        let is_known = |key: &&String| PASSED_ON.iter().chain(&OWN).any(|known| known == key);
        let is_port = |port: &str| port.parse::<std::num::NonZeroU16>().is_ok();
        let is_ssl_mode = |mode| SSL_MODES.contains(&mode);
        if let Some(key) = self.0.keys().find(|key| !is_known(key)) {
            Err(AddressError::UnknownOption(key.clone()))
        } else if self.host().is_empty() {
            Err(AddressError::NoHost)
        } else if !self.port().split(',').all(is_port) {
            Err(AddressError::BadPort)
        } else if !self.get("sslmode").is_none_or(is_ssl_mode) {
            Err(AddressError::BadSslMode)
        } else {
            Ok(())
        }
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn host(&self) -> &str {
        let host = self.get("host").or(self.get("hostaddr"));
        host.unwrap_or_default()
    }

    pub fn port(&self) -> &str {
        self.get("port").unwrap_or(DEFAULT_PORT)
    }

    pub fn user(&self) -> String {
        let own = || whoami::username().unwrap_or_default();
        self.get("user").map_or_else(own, str::to_owned)
    }

    pub fn database(&self) -> String {
        self.get("dbname")
            .map_or_else(|| self.user(), str::to_owned)
    }

    /// `HOST:PORT`, for a message.
    pub fn server(&self) -> String {
        format!("{}:{}", self.host(), self.port())
    }

    pub fn is_socket(&self) -> bool {
        self.host().split(',').all(|host| host.starts_with('/'))
    }

    /// Every mode but `disable` counts as `verify-full`. A socket on this computer offers no TLS.
    pub fn needs_tls(&self) -> bool {
        self.get("sslmode") != Some("disable") && !self.is_socket()
    }

    /// The file of the certificates to trust, in place of the system's.
    pub fn root_certificates(&self) -> Option<&Path> {
        let path = self.get("sslrootcert").filter(|path| *path != "system");
        path.map(Path::new)
    }

    pub fn password_file(&self) -> Option<&Path> {
        self.get("passfile").map(Path::new)
    }

    /// The options for the client library, in the keyword form.
    pub fn keywords(&self) -> String {
        let mut options = self.0.clone();
        options.retain(|key, _| PASSED_ON.contains(&key.as_str()));
        options.insert("host".to_owned(), self.host().to_owned());
        let pair = |(key, value): (&String, &String)| {
            let escaped = value.replace('\\', "\\\\").replace('\'', "\\'");
            format!("{key}='{escaped}' ")
        };
        options.iter().map(pair).collect()
    }
}

/// A URL that [`Address::parse`] reads back.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut options = self.0.clone();
        f.write_str("postgresql://")?;
        if let Some(user) = options.remove("user") {
            write!(f, "{}@", utf8_percent_encode(&user, IN_NAME))?;
        }
        let is_plain = |host: &&str| utf8_percent_encode(host, IN_NAME).to_string() == *host;
        if let Some(host) = self.get("host").filter(is_plain) {
            f.write_str(host)?;
            options.remove("host");
            if let Some(port) = self.get("port").filter(is_plain) {
                write!(f, ":{port}")?;
                options.remove("port");
            }
        }
        let database = options.remove("dbname").unwrap_or_default();
        write!(f, "/{}", utf8_percent_encode(&database, IN_NAME))?;
        for (position, (key, value)) in options.iter().enumerate() {
            let before = if position == 0 { '?' } else { '&' };
            write!(f, "{before}{key}={}", utf8_percent_encode(value, IN_QUERY))?;
        }
        Ok(())
    }
}

/// `rest` is `[USER[:PASSWORD]@][HOST[:PORT],…][/DATABASE][?KEY=VALUE&…]`.
fn url_pairs(rest: &str) -> Option<Pairs> {
    let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (authority, database) = rest.split_once('/').unwrap_or((rest, ""));
    // The end of a password that has a bare slash or question mark must be neither stored nor shown.
    if database.contains('@')
        || query.contains('@') && !rest.contains(['@', '/']) && rest.contains(':')
    {
        return None;
    }
    let (login, servers) = authority.rsplit_once('@').unwrap_or(("", authority));
    let (user, password) = login.split_once(':').unwrap_or((login, ""));
    let (hosts, mut ports): (Vec<_>, Vec<_>) = servers.split(',').map(host_and_port).unzip();
    if ports.len() > 1 {
        for port in ports.iter_mut().filter(|port| port.is_empty()) {
            *port = DEFAULT_PORT;
        }
    }
    let hosts = hosts.join(",");
    let ports = ports.join(",");
    let mut pairs = vec![
        ("user", user),
        ("password", password),
        ("host", &hosts),
        ("port", &ports),
        ("dbname", database),
    ];
    for option in query.split('&').filter(|option| !option.is_empty()) {
        pairs.push(option.split_once('=').filter(|(key, _)| is_keyword(key))?);
    }
    let decoded = |(key, value): (&str, &str)| {
        let value = percent_decode_str(value).decode_utf8().ok()?;
        Some((key.to_owned(), value.into_owned()))
    };
    pairs.into_iter().map(decoded).collect()
}

fn host_and_port(server: &str) -> (&str, &str) {
    match server.strip_prefix('[').and_then(|ip| ip.split_once(']')) {
        Some((ip, port)) => (ip, port.trim_start_matches(':')),
        None => server.split_once(':').unwrap_or((server, "")),
    }
}

fn is_keyword(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_lowercase() || c == '_')
}

/// `KEY=VALUE …`, where a value may stand in single quotes, and a backslash escapes.
fn keyword_pairs(mut text: &str) -> Option<Pairs> {
    let mut pairs = Vec::new();
    while !text.is_empty() {
        let (key, rest) = text.split_once('=')?;
        let key = Some(key.trim()).filter(|key| is_keyword(key))?;
        let rest = rest.trim_start();
        let is_quoted = rest.starts_with('\'');
        let mut characters = rest[usize::from(is_quoted)..].chars();
        let mut value = String::new();
        loop {
            match characters.next() {
                Some('\\') => value.push(characters.next()?),
                Some('\'') if is_quoted => break,
                Some(space) if space.is_whitespace() && !is_quoted => break,
                Some(other) => value.push(other),
                None if is_quoted => return None,
                None => break,
            }
        }
        pairs.push((key.to_owned(), value));
        text = characters.as_str().trim_start();
    }
    Some(pairs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> [String; 4] {
        let (address, password) = Address::parse(text).unwrap();
        let stored = address.to_string();
        assert_eq!(Address::parse(&stored).unwrap(), (address.clone(), None));
        let password = password.map_or(String::new(), |password| password.reveal().to_owned());
        [
            address.user(),
            password,
            address.server(),
            address.database(),
        ]
    }

    #[test]
    fn both_of_libpqs_forms_are_read_and_stored_without_their_password() {
        for (text, expected) in [
            ("postgres://desk@db/depot", ["desk", "", "db:5432", "depot"]),
            (
                " postgresql://a%40b:p%2Fq@w@db:5433/my%20depot?connect_timeout=10\n",
                ["a@b", "p/q@w", "db:5433", "my depot"],
            ),
            (
                "postgresql://u@[2001:db8::1234]:6/d?password=x",
                ["u", "x", "2001:db8::1234:6", "d"],
            ),
            (
                "postgresql:///d?host=/run/postgresql&user=u",
                ["u", "", "/run/postgresql:5432", "d"],
            ),
            (
                "postgresql://u@one:1,two/d",
                ["u", "", "one,two:1,5432", "d"],
            ),
            (
                r"host = db port=7 user=u password='it\'s a \\'",
                ["u", r"it's a \", "db:7", "u"],
            ),
        ] {
            assert_eq!(parts(text), expected, "{text}");
        }
    }

    #[test]
    fn only_disable_turns_tls_off() {
        let needs_tls = |query| {
            let (address, _) = Address::parse(&format!("postgresql://db/d{query}")).unwrap();
            address.needs_tls()
        };
        assert!(needs_tls("") && needs_tls("?sslmode=allow") && needs_tls("?sslmode=prefer"));
        assert!(!needs_tls("?sslmode=disable"));
    }

    #[test]
    fn a_refusal_does_not_repeat_the_password() {
        use AddressError::*;
        for (text, expected) in [
            ("mysql://u:secret@db/d?a=b", Malformed),
            ("postgresql://u:1/secret@db/d", Malformed),
            ("postgresql://u:1?secret@db/d?a=b", Malformed),
            ("postgresql://u:1?secret=x@db/d", Malformed),
            ("host=db password='secret", Malformed),
            ("postgresql://u:secret@/d", NoHost),
            ("", NoHost),
            ("postgresql://u:secret", BadPort),
            ("postgresql://db:65536", BadPort),
            ("postgresql://db?sslmode=off", BadSslMode),
            ("postgresql://db?sslkey=k", UnknownOption("sslkey".into())),
        ] {
            let error = Address::parse(text).unwrap_err();
            assert!(!error.to_string().contains("secret"));
            assert_eq!(error, expected, "{text}");
        }
    }
}
