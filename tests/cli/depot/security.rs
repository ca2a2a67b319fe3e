//! TLS, passwords, the stations' role and the format of the tables.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::*;
use crate::finish;

#[test]
#[ignore = "needs PostgreSQL"]
fn the_servers_certificate_and_its_name_are_verified() {
    let mut server = empty_depot();
    let port = server.port;
    let desk = Desk::new();
    let join = |host: &str, query: &str| {
        desk.run(&format!(
            "depot join postgresql://desk@{host}:{port}/depot?{query}"
        ))
    };
    let stranger = format!("sslrootcert={}", server.make_certificate("other").display());
    join("localhost", &stranger).failed_saying("cannot be trusted");

    fs::copy(server.use_tls(), desk.path("depot.crt")).unwrap();
    for query in ["", "sslmode=require", "sslmode=prefer", &stranger] {
        join("localhost", query).failed_saying("sslrootcert=FILE");
    }
    join("127.0.0.1", "sslrootcert=depot.crt").failed_saying("not valid for name");
    join("localhost", "sslrootcert=missing.crt").failed_saying("missing.crt");
    join("localhost", "sslrootcert=example.json").failed_saying("no certificate to trust");

    join("localhost", "sslrootcert=depot.crt&channel_binding=require").succeeded();
    desk.practise(1);
    let mut elsewhere = desk.command("register search --depot");
    assert!(
        finish(elsewhere.current_dir("/"))
            .succeeded()
            .out
            .contains(&tcn(1))
    );
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_password_comes_from_outside_and_stays_out_of_the_data_folder() {
    let server = empty_depot();
    let desk = Desk::new();
    let without = |line: &str| finish(desk.command(line).env_remove("PGPASSWORD"));
    let escaped = "s3%3Acr%2Fet%40x";
    let url = server.url(&format!("desk:{escaped}"));
    let joined = without(&format!("depot join {url}")).succeeded();
    assert!(joined.err.contains("The password is not kept"));
    desk.practise(1);
    let mut seen = joined.out + &joined.err + &desk.run("depot status").out;
    for file in fs::read_dir(desk.path("home")).unwrap() {
        seen += &String::from_utf8_lossy(&fs::read(file.unwrap().path()).unwrap_or_default());
    }
    assert!(seen.contains("127.0.0.1") && !seen.contains(PASSWORD) && !seen.contains(escaped));

    without("depot sync").failed_saying("needs a password");
    finish(desk.command("depot sync").env("PGPASSWORD", "x"))
        .failed_saying("does not take the password");
    desk.put(
        "pgpass",
        format!("127.0.0.1:*:depot:desk:{}", PASSWORD.replace(':', "\\:")),
    );
    for (mode, words) in [(0o644, "chmod 600"), (0o600, "")] {
        fs::set_permissions(desk.path("pgpass"), fs::Permissions::from_mode(mode)).unwrap();
        let run = without("depot sync");
        assert!(run.err.contains(words) && (run.status == 0) == words.is_empty());
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_stations_role_can_neither_change_nor_delete() {
    let (server, [a]) = depot();
    a.practise(1);
    let columns = server.sql(
        "SELECT DISTINCT ON (table_name) table_name, column_name FROM information_schema.columns
         WHERE table_schema = 'tagwright' AND table_name <> 'history' AND is_identity = 'NO'
         ORDER BY table_name, ordinal_position",
    );
    assert!(columns.lines().count() > 10);
    for (table, column) in columns.lines().filter_map(|line| line.split_once('|')) {
        for sql in [
            format!("UPDATE tagwright.{table} SET {column} = {column}"),
            format!("DELETE FROM tagwright.{table}"),
            format!("TRUNCATE tagwright.{table}"),
        ] {
            let complaint = String::from_utf8(server.try_sql_as("desk", &sql).stderr).unwrap();
            assert!(
                complaint.contains("permission denied"),
                "{sql}: {complaint}"
            );
        }
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_newer_or_another_depot_is_refused_and_the_station_goes_on() {
    let (server, [a]) = depot();
    a.serials(1);
    for (change, words) in [
        ("UPDATE tagwright.depot SET format = 2", "newer format (2)"),
        (
            "UPDATE tagwright.depot SET format = 1, id = gen_random_uuid()",
            "another depot",
        ),
    ] {
        server.sql(change);
        a.run("depot sync").failed_saying(words);
        assert!(a.practise(1).err.contains(words));
        a.serials(1);
        a.put("load.json", crate::CONSIGNMENT);
        assert!(
            a.run("asn load.json")
                .succeeded()
                .err
                .contains("could not be claimed")
        );
        let rows =
            "SELECT (SELECT count(*) FROM tagwright.entries) + count(*) FROM tagwright.claims";
        assert_eq!(server.sql(rows), "0");
    }
    server.sql("DROP SCHEMA tagwright CASCADE");
    a.run("depot sync").failed_saying("has no depot");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_servers_password_is_in_no_log_and_no_report() {
    let server = empty_depot();
    let desk = Desk::new();
    let escaped = |password| utf8_percent_encode(password, NON_ALPHANUMERIC).to_string();
    let url = |password| {
        server
            .url("desk")
            .replace('@', &format!(":{}@", escaped(password)))
    };
    let wrong = desk.run(&format!("-vv depot join {}", url("wr0ng-secret")));
    assert_eq!(wrong.status, 1);
    let mut all = wrong.err;
    all += &desk
        .run(&format!("-vv depot join {}", url(PASSWORD)))
        .succeeded()
        .err;
    desk.practise(1);
    all.extend(desk.report("--frames").into_values());
    assert!(all.contains("error=WrongPassword") && all.contains("Sent to the depot"));
    for password in [PASSWORD, &escaped(PASSWORD), "wr0ng"] {
        assert!(!all.contains(password), "{all}");
    }
}
