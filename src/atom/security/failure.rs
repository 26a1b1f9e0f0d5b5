//! The error for cryptography that fails.

use crate::diagnostic::Diagnostic;

pub(super) fn failure(action: &str, cause: String) -> Diagnostic {
    Diagnostic::error("crypto", format!("cannot {action}: {cause}"))
        .with_help("use an RSA key of 2048 to 4096 bits")
}
