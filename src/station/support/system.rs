//! What a support desk asks first: which program, on which system.

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// `Tagwright 0.1.0 on Debian GNU/Linux 12 (bookworm), x86_64`.
pub fn program() -> String {
    let system = whoami::distro().unwrap_or(std::env::consts::OS.to_owned());
    format!(
        "Tagwright {VERSION} on {system}, {}",
        std::env::consts::ARCH
    )
}
