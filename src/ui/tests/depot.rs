//! A window that joins a depot, works through an outage and leaves.

use super::*;
use crate::testing::postgres::{PASSWORD, Postgres};

impl Clerk {
    fn give_password(&mut self, password: &str) -> &mut Self {
        self.control("Password").focus();
        self.settle().control_key(Key::A).types(password)
    }

    /// The key store is the user's own, so the password is not put there.
    fn join(&mut self, server: &Postgres, name: &str) -> &mut Self {
        self.control_key(Key::Comma).click("Depot");
        self.types(&format!("{}\n{name}\n", server.url("depot_owner")))
            .click("Keep it in the system's key store")
            .click("This is the first station: make the depot's tables");
        self.give_password("wrong")
            .key(Key::Enter)
            .wait_for("does not take the password");
        self.give_password(PASSWORD)
            .click("Join")
            .wait_for(&format!("Joined as station {name}"))
            .wait_for("Depot: connected")
            .key(Key::Escape)
    }

    fn write_tag(&mut self) -> &mut Self {
        self.choose_tag(1)
            .key(Key::F5)
            .wait_for("Written and verified")
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn one_desks_write_waits_out_an_outage_and_then_shows_at_the_other() {
    let mut server = Postgres::start();
    let mut first = Clerk::with(Example::Sustainment);
    let mut second = Clerk::with(Example::Sustainment);
    first.join(&server, "Dock 1");
    second.join(&server, "Dock 2").choose_tag(3);

    server.freeze();
    first
        .write_tag()
        .wait_for("Depot: not connected, 1 entry waits");
    server.kill();
    server.restart();
    first.wait_for("Depot: connected");

    second.control_key(Key::R).wait_for("on Dock 1");
    second
        .click("This station")
        .wait_for("Nothing recorded yet");
    second.control_key(Key::Num1).key(Key::F5);
    second.wait_for("at station Dock 1. Erase it");

    first
        .click_containing("Depot: connected")
        .click("Leave the depot…")
        .click("Leave")
        .wait_for("Station Dock 1 has left the depot")
        .wait_for("Join a depot");
    assert!(!first.key(Key::Escape).sees("Depot:"));
}
