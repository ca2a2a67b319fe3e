//! Printers that behave well and badly, on loopback sockets and pseudo-terminals.
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;

use super::*;

const SHORT: Limits = Limits {
    stall: Duration::from_millis(300),
    closing: Duration::from_millis(300),
};

fn labels(count: usize) -> String {
    format!("^XA\n^FD{}^FS\n^XZ\n", "x".repeat(1200)).repeat(count)
}

/// Prints `zpl` on a printer that does as `behave` says. Its connection stays open if `behave`
/// returns it.
fn print_on<T: Send>(
    limits: Limits,
    zpl: &str,
    behave: impl FnOnce(TcpStream) -> T + Send,
) -> (Result<Delivery, PrintError>, T) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let printer = Printer {
        name: listener.local_addr().unwrap().to_string(),
        ..Printer::default()
    };
    thread::scope(|scope| {
        let far_end = scope.spawn(move || behave(listener.accept().unwrap().0));
        (
            printer.print_within(limits, zpl, &|| false),
            far_end.join().unwrap(),
        )
    })
}

#[test]
fn a_network_printer_that_talks_back_gets_every_label() {
    let zpl = labels(300);
    let (delivery, received) = print_on(LIMITS, &zpl, |mut stream| {
        let mut received = Vec::new();
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = stream.read(&mut buffer) {
            received.extend_from_slice(&buffer[..count]);
            let _ = stream.write_all(b"_+,0_");
            thread::sleep(Duration::from_millis(1));
        }
        received
    });
    assert_eq!(delivery.unwrap(), Delivery::Taken);
    assert_eq!(received.len(), zpl.len());
}

#[test]
fn a_network_printer_that_hangs_up_early_is_a_failure() {
    for (count, bytes_read) in [(300, 5000), (2, 1300), (2, 1)] {
        let hang_up = |mut stream: TcpStream| stream.read_exact(&mut vec![0; bytes_read]).unwrap();
        let message = print_on(LIMITS, &labels(count), hang_up)
            .0
            .unwrap_err()
            .to_string();
        assert!(message.contains("stopped taking labels"), "{message}");
    }
}

#[test]
fn a_network_printer_that_never_closes_is_not_confirmed_and_one_that_stalls_fails() {
    let (delivery, _open) = print_on(SHORT, &labels(2), |mut stream| {
        (stream.read_to_end(&mut Vec::new()).unwrap(), stream)
    });
    assert!(
        matches!(delivery, Ok(Delivery::Unconfirmed(words)) if words.contains("not confirmed"))
    );

    let message = print_on(SHORT, &labels(3000), |stream| stream)
        .0
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("has taken nothing") && message.contains("of 3,000 labels"),
        "{message}"
    );
}

#[test]
fn a_network_printer_can_be_named_like_a_network_reader() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let printer = Printer {
        name: format!("tcp://{}", listener.local_addr().unwrap()),
        ..Printer::default()
    };
    let far_end = thread::spawn(move || std::io::read_to_string(listener.accept().unwrap().0));
    assert_eq!(
        printer.print(&labels(1), &|| false).unwrap(),
        Delivery::Taken
    );
    assert_eq!(far_end.join().unwrap().unwrap(), labels(1));
}

/// Printers on a pseudo-terminal.
#[cfg(unix)]
mod on_a_serial_port {
    use std::sync::mpsc::channel;

    use serialport::{SerialPort, TTYPort};

    use super::*;

    fn printer() -> (Printer, TTYPort, TTYPort) {
        let (mut far_end, near_end) = TTYPort::pair().unwrap();
        far_end.set_timeout(Duration::from_secs(60)).unwrap();
        (
            Printer {
                name: near_end.name().unwrap(),
                ..Printer::default()
            },
            far_end,
            near_end,
        )
    }

    #[test]
    fn the_labels_arrive_unchanged_through_a_pause() {
        let (printer, mut far_end, _near_end) = printer();
        let zpl = labels(100);
        let mut received = vec![0; zpl.len()];
        thread::scope(|scope| {
            scope.spawn(|| {
                let (start, rest) = received.split_at_mut(2000);
                far_end.read_exact(start).unwrap();
                far_end.write_all(b"\x13").unwrap();
                thread::sleep(Duration::from_millis(250));
                far_end.write_all(b"\x11").unwrap();
                far_end.read_exact(rest).unwrap();
            });
            assert_eq!(printer.print(&zpl, &|| false).unwrap(), Delivery::Taken);
        });
        assert!(received == zpl.as_bytes());
    }

    #[test]
    fn a_printer_that_stalls_is_given_up_on_or_cancelled() {
        for (limits, words) in [(SHORT, "has taken nothing"), (LIMITS, "Cancelled.")] {
            let (printer, _far_end, _near_end) = printer();
            let (done, outcome) = channel();
            let start = std::time::Instant::now();
            let is_cancelled = move || words == "Cancelled." && start.elapsed() > SHORT.stall;
            thread::spawn(move || {
                done.send(printer.print_within(limits, &labels(300), &is_cancelled))
            });
            let message = outcome
                .recv_timeout(Duration::from_secs(60))
                .unwrap()
                .unwrap_err()
                .to_string();
            assert!(
                message.contains(words) && message.contains("of 300 labels"),
                "{message}"
            );
        }
    }
}
