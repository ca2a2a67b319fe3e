//! A server's password, and the two places where libpq looks for one.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Address, Fault, Reply};
use crate::{charset, disk};

/// It cannot be shown, logged or serialised by accident.
#[derive(Clone, PartialEq, Eq)]
pub struct Password(String);

impl Password {
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl From<String> for Password {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(…)")
    }
}

pub fn from_environment() -> Option<Password> {
    let text = std::env::var("PGPASSWORD").ok();
    text.filter(|text| !text.is_empty()).map(Password)
}

/// From the pgpass file. One that others can read is an error, if it has the password.
pub fn from_file(address: &Address) -> Reply<Option<Password>> {
    let named = address.password_file().map(Path::to_owned);
    let named = named.or_else(|| std::env::var_os("PGPASSFILE").map(PathBuf::from));
    let Some(path) = named.or_else(usual_file).filter(|path| path.is_file()) else {
        return Ok(None);
    };
    let bytes = disk::read(&path)?;
    let password = find(&charset::decode(&bytes), address);
    if password.is_some() && is_open_to_others(&path) {
        let path = path.display();
        return Err(Fault::Unusable(format!(
            "others can read the password file {path}. Run chmod 600 on it"
        )));
    }
    Ok(password)
}

fn usual_file() -> Option<PathBuf> {
    let folders = directories::BaseDirs::new()?;
    Some(if cfg!(windows) {
        folders.config_dir().join("postgresql").join("pgpass.conf")
    } else {
        folders.home_dir().join(".pgpass")
    })
}

#[cfg(unix)]
fn is_open_to_others(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata()
        .is_ok_and(|file| file.permissions().mode() & 0o077 != 0)
}

#[cfg(not(unix))]
fn is_open_to_others(_: &Path) -> bool {
    false
}

/// The first line of `HOST:PORT:DATABASE:USER:PASSWORD` that fits. A star fits anything.
pub fn find(file: &str, address: &Address) -> Option<Password> {
    let fits =
        |field: &str, wanted: &str| field == "*" || wanted.split(',').any(|one| one == field);
    let of_line = |line| match &fields(line)[..] {
        [host, port, database, user, password, ..]
            if (fits(host, address.host()) || host == "localhost" && address.is_socket())
                && fits(port, address.port())
                && fits(database, &address.database())
                && fits(user, &address.user()) =>
        {
            Some(Password(password.clone()))
        }
        _ => None,
    };
    file.lines().find_map(of_line)
}

fn fields(line: &str) -> Vec<String> {
    let mut fields = Vec::new();
    let mut field = String::new();
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match character {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.push(characters.next().unwrap_or('\\')),
            other => field.push(other),
        }
    }
    fields.push(field);
    fields
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_that_fits_gives_the_password() {
        let file = "#db:*:*:*:comment\r\ndb:5433:*:*:port\r\ndb:5432:depot:desk:a\\:b\\\\\r\n\
                    localhost:*:*:desk:socket\r\nshort:line\r\n*:*:*:owner:any";
        let password = |url| {
            let found = find(file, &Address::parse(url).unwrap().0);
            found.map(|password| password.0)
        };
        assert_eq!(password("postgres://desk@db/depot").unwrap(), "a:b\\");
        assert_eq!(password("postgres://desk@db:5433/depot").unwrap(), "port");
        assert_eq!(password("host=/run user=desk").unwrap(), "socket");
        assert_eq!(password("postgres://owner@db/depot").unwrap(), "any");
        assert_eq!(password("postgres://desk@db/other"), None);
        assert_eq!(format!("{:?}", Password("x".into())), "Password(…)");
    }
}
