//! Gives the Windows programs their icon and version.

fn main() {
    println!("cargo::rerun-if-changed=assets/windows/icon.ico");
    #[cfg(feature = "station")]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let compiled = winresource::WindowsResource::new()
            .set_icon("assets/windows/icon.ico")
            .set("ProductName", "Tagwright")
            .set("FileDescription", "Tagwright")
            .set("LegalCopyright", "The Tagwright authors, MIT licence")
            .compile();
        // The programs work without, so a missing resource compiler must not stop an installation.
        if let Err(error) = compiled {
            println!("cargo::warning=The programs get no icon and no version ({error}).");
        }
    }
}
