//! The command line.

fn main() -> std::process::ExitCode {
    tagwright::run_command_line()
}
