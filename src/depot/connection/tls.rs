//! TLS that always verifies the server's certificate and its name.

use std::error::Error;
use std::io;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::depot::{Fault, Reply};
use crate::{charset, disk};

/// Reading them takes longer than connecting does.
static SYSTEM_ROOTS: LazyLock<Vec<CertificateDer<'static>>> =
    LazyLock::new(|| rustls_native_certs::load_native_certs().certs);

/// It trusts the certificates in `file`, or without one the system's.
pub fn connector(file: Option<&Path>) -> Reply<MakeRustlsConnect> {
    let named = file.map(read_certificates).transpose()?;
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(named.as_ref().unwrap_or_else(|| &SYSTEM_ROOTS).clone());
    #[allow(
        deprecated,
        reason = "ring lacks only post-quantum key exchange, and builds with a C compiler alone"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let usual = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone());
    let usual = usual.build().map_err(|_| {
        let place = file.map_or("this system".into(), Path::to_string_lossy);
        Fault::Unusable(format!(
            "{place} has no certificate to trust. Name the signer's with sslrootcert=FILE"
        ))
    })?;
    let verifier = Verifier {
        usual,
        named: named.unwrap_or_default(),
    };
    let config = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|error| Fault::Unusable(error.to_string()))?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier))
        .with_no_client_auth();
    Ok(MakeRustlsConnect::new(config))
}

/// The file is PEM, or one certificate in DER as Windows exports it.
fn read_certificates(file: &Path) -> Reply<Vec<CertificateDer<'static>>> {
    let bytes = disk::read(file)?;
    let text = charset::decode(&bytes);
    let found = Vec::from_iter(CertificateDer::pem_slice_iter(text.as_bytes()).flatten());
    Ok(if found.is_empty() {
        vec![bytes.clone().into()]
    } else {
        found
    })
}

/// Whether a handshake has failed for the network, and not for anything in it.
pub fn is_broken_line(error: &postgres::Error) -> bool {
    let cause = error.source().and_then(|cause| cause.downcast_ref());
    cause.is_some_and(|cause: &io::Error| cause.kind() != io::ErrorKind::InvalidData)
}

/// The usual checks, which also let a server present the very certificate that `sslrootcert` holds.
/// `openssl req -x509` marks a self-signed one as a signer's, which libpq takes and webpki does not.
#[derive(Debug)]
struct Verifier {
    usual: Arc<WebPkiServerVerifier>,
    named: Vec<CertificateDer<'static>>,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        presented: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let usual = &self.usual;
        match usual.verify_server_cert(presented, intermediates, name, ocsp, now) {
            // Its dates are checked before that mark is, and have errors of their own.
            Err(rustls::Error::InvalidCertificate(CertificateError::Other(_)))
                if self.named.iter().any(|named| named == presented) =>
            {
                verify_server_name(&ParsedCertificate::try_from(presented)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            other => other,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.usual
            .verify_tls12_signature(message, certificate, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.usual
            .verify_tls13_signature(message, certificate, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
