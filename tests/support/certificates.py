"""A certificate authority of the tests' own."""

import ssl

import trustme


def authority(folder, issued_to="127.0.0.1"):
    """The path of a new authority's certificate, and a server's context that it has signed."""
    ca = trustme.CA()
    folder.mkdir(exist_ok=True)
    ca.cert_pem.write_to_path(folder / "ca.pem")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    ca.issue_cert(issued_to).configure_cert(context)
    return folder / "ca.pem", context
