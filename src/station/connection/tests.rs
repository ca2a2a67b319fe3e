//! Every driver over TCP, against its simulators on a loopback listener.

use std::error::Error;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread::{self, JoinHandle};

use super::*;
use crate::examples::Example;
use crate::jdtav;
use crate::reader::uhf::{Attachment, UhfError};
use crate::simulator::Client;
use crate::station::active::tests::write;
use crate::station::active::{self, Consent, Extent};
use crate::station::drivers;
use crate::station::journal::Journal;
use crate::station::passive::UhfSetup;

/// Listens on a free loopback port, and gives the first connection to `serve`.
fn listen<T: Send + 'static>(
    serve: impl FnOnce(TcpStream) -> T + Send + 'static,
) -> (Endpoint, JoinHandle<T>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let name = format!("tcp://{}", listener.local_addr().unwrap());
    let server = thread::spawn(move || serve(listener.accept().unwrap().0));
    (name.as_str().into(), server)
}

fn serve(mut device: Box<dyn Device>) -> Endpoint {
    let (port, _server) = listen(move |mut stream| {
        stream.write_all(&device.greet(Client::Only)).unwrap();
        let mut buffer = [0; 1024];
        while let Ok(count @ 1..) = stream.read(&mut buffer) {
            stream.write_all(&device.answer(&buffer[..count])).unwrap();
        }
    });
    port
}

#[test]
fn an_active_tag_is_written_and_read_over_tcp() {
    let (_folder, journal) = Journal::scratch();
    let shipment = Example::Sustainment.shipment();
    for driver in drivers::active() {
        let port = serve(driver.models()[0].reader(SimulatedTag::blanks(1)));
        let setup = ActiveSetup {
            port,
            driver,
            baud: None,
        };
        let mut connection = Connector::instant().connect(&setup, None).unwrap();
        let tag = connection.choose_tag(None).unwrap();
        let change = write(&shipment);
        active::change(
            &journal,
            &mut connection,
            &tag,
            &change,
            &Consent::Nothing,
            &mut (),
        )
        .unwrap();
        let image = active::read(&mut connection, &tag, Extent::BytesInUse, &mut ()).unwrap();
        assert_eq!(jdtav::decode(&image).shipment.as_ref(), Some(&shipment));
        let entries = journal.register.search("", Some(1)).unwrap();
        assert!(entries[0].intent.reader.starts_with("tcp://127.0.0.1:"));
    }
}

#[test]
fn every_passive_reader_is_detected_over_tcp() {
    for driver in drivers::passive() {
        for model in driver.models() {
            let port = serve(model.reader(SimulatedField::of_blank_tags(2)));
            let mut connection = Connector::instant()
                .connect_uhf(&UhfSetup::at(port), None)
                .unwrap();
            assert_eq!(connection.facts.driver, driver);
            assert_eq!(connection.survey(&[]).unwrap().len(), 2, "{}", model.key);
        }
    }
}

#[test]
fn detection_over_tcp_asks_each_make_twice_and_names_them() {
    let (port, server) = listen(|mut stream| {
        let mut heard = Vec::new();
        stream.read_to_end(&mut heard).unwrap();
        heard
    });
    let error = Connector::instant()
        .detect_uhf(&UhfSetup::at(port), None)
        .err()
        .unwrap();
    assert!(
        matches!(&error, UhfError::NotDetected { makes } if makes.starts_with("Mercury, M100, "))
    );
    let requests: Vec<u8> = drivers::passive()
        .flat_map(|driver| match driver.protocol().attachment {
            Attachment::Serial {
                identify_request, ..
            } => identify_request(),
            Attachment::Network { .. } => Vec::new(),
        })
        .collect();
    assert_eq!(server.join().unwrap(), requests.repeat(2));
}

#[test]
fn a_closed_connection_is_reported_like_an_unplugged_reader() {
    let (port, server) = listen(|_stream| {});
    let mut connection = Connector::instant()
        .connect(&ActiveSetup::at(port), None)
        .unwrap();
    server.join().unwrap();
    assert!(matches!(
        connection.reader.tags(None),
        Err(ReaderError::Unplugged(_))
    ));
}

#[test]
fn a_bad_address_and_a_refused_connection_each_have_their_message() {
    let failure = |name: &str| {
        Connector::instant()
            .connect(&ActiveSetup::at(name.into()), None)
            .err()
            .unwrap()
    };
    assert_eq!(
        failure("tcp://"),
        ReaderError::BadAddress("tcp://".to_owned())
    );

    // The port stays this test's own, but nothing listens on it.
    let socket = socket2::Socket::new(socket2::Domain::IPV4, socket2::Type::STREAM, None).unwrap();
    let any_port = std::net::SocketAddr::from(([127, 0, 0, 1], 0));
    socket.bind(&any_port.into()).unwrap();
    let address = socket.local_addr().unwrap().as_socket().unwrap();
    let refused = failure(&format!("tcp://{address}"));
    assert!(matches!(refused, ReaderError::Unreachable(..)));
    assert!(refused.source().unwrap().is::<std::io::Error>());
}
