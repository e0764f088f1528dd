//! The `paretolab` command.

fn main() -> std::process::ExitCode {
    paretolab::command_line::run(std::env::args_os().collect(), std::env::current_exe().ok()).into()
}
