//! The serial ports of this computer.

use std::path::Path;

use serialport::SerialPortType;

/// A serial port that the system lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    /// What a USB adapter calls itself.
    pub product: Option<String>,
    /// A USB adapter's vendor and product numbers.
    pub usb_id: Option<[u16; 2]>,
}

/// USB adapters come first. A system that cannot list its ports gives none; a port can still be
/// typed.
pub fn list() -> Vec<Port> {
    // `serialport` panics without this folder, which containers often lack.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let port = |info: serialport::SerialPortInfo| match info.port_type {
        SerialPortType::UsbPort(usb) => Port {
            name: info.port_name,
            product: usb.product.or(usb.manufacturer),
            usb_id: Some([usb.vid, usb.pid]),
        },
        _ => Port {
            name: info.port_name,
            product: None,
            usb_id: None,
        },
    };
    let mut ports: Vec<Port> = serialport::available_ports()
        .unwrap_or_default()
        .into_iter()
        .map(port)
        .collect();
    ports.sort_by_key(|port| (port.product.is_none(), port.name.len(), port.name.clone()));
    ports
}
