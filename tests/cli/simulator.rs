//! `simulate`, running beside a test.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use crate::Desk;

pub struct Simulator {
    process: Child,
    pub port: String,
}

impl Simulator {
    #[cfg(unix)]
    pub fn start(desk: &Desk, tags: usize) -> Self {
        Self::start_with(desk, &format!("--reader active --tags {tags}"))
    }

    pub fn start_with(desk: &Desk, options: &str) -> Self {
        let mut command = desk.command(&format!("simulate {options}"));
        let mut process = command
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let port = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self { process, port }
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
