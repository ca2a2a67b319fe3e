//! A PostgreSQL server of a test's or a benchmark's own, on loopback, which it may kill or freeze.
//!
//! It has the database `depot`, with the users of docs/depot.md.

#![allow(
    dead_code,
    clippy::unwrap_used,
    reason = "three programs each use a part, and may stop at the first surprise"
)]

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Of both users. It has what a URL and a pgpass file must escape.
pub const PASSWORD: &str = "s3:cr/et@x";
/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;
const MANUAL: &str = include_str!("../../docs/depot.md");

pub struct Postgres {
    folder: TempDir,
    pub port: u16,
    settings: Vec<String>,
    process: Option<Child>,
    frozen: Vec<String>,
}

/// Debian keeps the server's programs out of the path.
fn program(name: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten();
    let found = versions.map(|version| version.unwrap().path().join("bin").join(name));
    let newest = found.filter(|path| path.exists()).max();
    newest.unwrap_or_else(|| name.into())
}

/// Below those that the system hands out, so that nothing takes it while its server is down.
fn free_port() -> u16 {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    loop {
        let number = std::process::id() * 64 + TAKEN.fetch_add(1, Ordering::SeqCst);
        let port = 20_000 + (number % 12_000) as u16;
        if TcpListener::bind(("127.0.0.1", port)).is_ok() {
            return port;
        }
    }
}

#[track_caller]
fn succeed(command: &mut Command) -> String {
    let output = command.output();
    let output = output.unwrap_or_else(|error| panic!("{command:?} is needed: {error}"));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {complaint}");
    String::from_utf8(output.stdout).unwrap()
}

fn signal(name: &str, processes: &[String]) {
    // Some may have ended already.
    let script = format!("kill -{name} {} 2>/dev/null; true", processes.join(" "));
    succeed(Command::new("sh").args(["-c", &script]));
}

impl Postgres {
    /// It does not flush, which only a power cut would show.
    pub fn start() -> Self {
        Self::start_with(&["fsync=off"])
    }

    pub fn start_with(settings: &[&str]) -> Self {
        let mut server = Self {
            folder: tempfile::tempdir().unwrap(),
            port: free_port(),
            settings: settings.iter().map(|&setting| setting.to_owned()).collect(),
            process: None,
            frozen: Vec::new(),
        };
        server.own(server.folder.path());
        let options = "-D data -U admin -E UTF8 --locale C --no-sync --auth-local trust \
                       --auth-host scram-sha-256";
        succeed(server.command("initdb").args(options.split_whitespace()));
        server.restart();
        for user in ["depot_owner", "desk"] {
            let sql = format!("CREATE ROLE {user} LOGIN PASSWORD '{PASSWORD}'");
            server.sql_in("postgres", &sql);
        }
        server.sql_in("postgres", "CREATE DATABASE depot OWNER depot_owner");
        server
    }

    fn is_root() -> bool {
        tempfile::tempfile().unwrap().metadata().unwrap().uid() == 0
    }

    fn own(&self, path: &Path) {
        if Self::is_root() {
            chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(name));
        command
            .current_dir(self.folder.path())
            .env("PGHOST", self.folder.path())
            .env("PGPORT", self.port.to_string())
            .env("PGUSER", "admin")
            .stdin(Stdio::null());
        if Self::is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    /// Starts it on the data that it has, and waits until it answers.
    pub fn restart(&mut self) {
        self.kill();
        let start = Instant::now();
        loop {
            // It gives up while a killed one's processes linger.
            let running = self.process.as_mut();
            if running.is_none_or(|process| process.try_wait().unwrap().is_some()) {
                self.process = Some(self.spawn());
            }
            if self
                .command("pg_isready")
                .output()
                .unwrap()
                .status
                .success()
            {
                return;
            }
            assert!(start.elapsed().as_secs() < 60, "{}", self.log());
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    fn spawn(&self) -> Child {
        let log = self.folder.path().join("log");
        let log = fs::File::options().append(true).create(true).open(log);
        let mut command = self.command("postgres");
        command
            .args(["-D", "data", "-h", "127.0.0.1", "-k"])
            .arg(self.folder.path())
            .args(self.settings.iter().flat_map(|setting| ["-c", setting]))
            .stderr(log.unwrap());
        command.spawn().unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("log")).unwrap_or_default()
    }

    /// Stops every one of its processes where it is. Connections are still taken, and never
    /// answered.
    pub fn freeze(&mut self) {
        let Some(process) = &self.process else { return };
        let parent = process.id().to_string();
        self.frozen = vec![parent.clone()];
        signal("STOP", &self.frozen);
        let all = succeed(Command::new("ps").args(["-A", "-o", "pid=", "-o", "ppid="]));
        let pairs = all.lines().filter_map(|line| line.trim().split_once(' '));
        let children = pairs.filter(|(_, of)| of.trim() == parent);
        self.frozen.extend(children.map(|(pid, _)| pid.to_owned()));
        signal("STOP", &self.frozen);
    }

    pub fn thaw(&mut self) {
        signal("CONT", &std::mem::take(&mut self.frozen));
    }

    /// Without warning, as a crash does.
    pub fn kill(&mut self) {
        self.freeze();
        if let Some(mut process) = self.process.take() {
            signal("KILL", &std::mem::take(&mut self.frozen));
            process.wait().unwrap();
        }
    }

    /// Restarts it with a certificate for `localhost`, made as the manual makes one. Returns that
    /// file.
    pub fn use_tls(&mut self) -> PathBuf {
        let certificate = self.make_certificate("depot");
        self.settings.extend(
            [
                "ssl=on",
                "ssl_cert_file=../depot.crt",
                "ssl_key_file=../depot.key",
            ]
            .map(String::from),
        );
        self.restart();
        certificate
    }

    pub fn make_certificate(&self, name: &str) -> PathBuf {
        let options = format!(
            "req -x509 -newkey rsa:2048 -nodes -days 2 -keyout {name}.key -out {name}.crt \
             -subj /CN=localhost -addext subjectAltName=DNS:localhost"
        );
        succeed(self.command("openssl").args(options.split_whitespace()));
        self.folder.path().join(format!("{name}.crt"))
    }

    pub fn url(&self, user: &str) -> String {
        let port = self.port;
        format!("postgresql://{user}@127.0.0.1:{port}/depot?sslmode=disable")
    }

    /// Runs the manual's SQL for the stations' role, once the depot's tables are there.
    pub fn grant_station_role(&self) {
        let (_, rest) = MANUAL.split_once("```sql").unwrap();
        self.sql(rest.split_once("```").unwrap().0);
    }

    fn psql(&self, database: &str, sql: &str) -> Command {
        let mut command = self.command("psql");
        command.args(["-XAtq", "-v", "ON_ERROR_STOP=1", "-d", database, "-c", sql]);
        command
    }

    #[track_caller]
    fn sql_in(&self, database: &str, sql: &str) -> String {
        succeed(&mut self.psql(database, sql)).trim().to_owned()
    }

    /// As the server's administrator. Returns what it prints.
    #[track_caller]
    pub fn sql(&self, sql: &str) -> String {
        self.sql_in("depot", sql)
    }

    pub fn try_sql_as(&self, user: &str, sql: &str) -> Output {
        self.psql("depot", sql)
            .env("PGUSER", user)
            .output()
            .unwrap()
    }

    /// This and [`Self::restore`] are the manual's commands.
    pub fn back_up(&self) {
        let options = ["--format", "custom", "--file", "depot.dump", "depot"];
        succeed(self.command("pg_dump").args(options));
    }

    pub fn restore(&self) {
        self.sql_in("postgres", "DROP DATABASE depot WITH (FORCE)");
        let options = ["--create", "--dbname", "postgres", "depot.dump"];
        succeed(self.command("pg_restore").args(options));
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        // One that is killed would leave its shared memory behind.
        self.thaw();
        if let Some(mut process) = self.process.take() {
            signal("QUIT", &[process.id().to_string()]);
            _ = process.wait();
        }
    }
}
