"""The laptop's own certificate authority, and the certificate that it serves with.

Tablets are asked to trust it, so it can vouch only for `.local` names and private addresses.
"""

import os
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from ipaddress import IPv4Address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from fieldtally_core.records.problems import InputError

from ..store import TLS_FOLDER
from .laptop import PRIVATE_NETWORKS

_AUTHORITY_LIFE = timedelta(days=20 * 365)
_LIFE = timedelta(days=397)
"""The most that every browser takes."""
_BACKDATING = timedelta(days=45)
"""For tablets whose clocks run behind."""
_RENEW_WITHIN = timedelta(days=120)


class Authority:
    """Each file holds a key and its certificate, so that the two are always replaced together."""

    def __init__(self, data: Path, name: str) -> None:
        self.name, folder = name, data / TLS_FOLDER
        self.server_file = folder / "server.pem"
        file = folder / "authority.pem"
        if not file.exists():
            folder.mkdir(mode=0o700, exist_ok=True)
            key = ec.generate_private_key(ec.SECP256R1())
            _write(file, key, _authority_certificate(key, name))
        try:
            self._key, self.certificate = _read(file)
        except ValueError:
            raise InputError("authority_damaged", path=str(file)) from None

    @property
    def der(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.DER)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(" ").upper()

    def renew_if_needed(self, addresses: Sequence[str], now: datetime) -> bool:
        """Issue the server's certificate if it is missing, near its end or lacks an address."""
        names = [x509.DNSName(self.name), *(x509.IPAddress(IPv4Address(a)) for a in addresses)]
        if self._still_serves(names, now):
            return False
        key = ec.generate_private_key(ec.SECP256R1())
        issuer = x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key())
        certificate = (
            _certificate(self.name, key, now - _BACKDATING, _LIFE)
            .issuer_name(self.certificate.subject)
            .add_extension(x509.SubjectAlternativeName(names), critical=False)
            .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
            .add_extension(_usage(signs_certificates=False), critical=True)
            .add_extension(issuer, critical=False)
            .sign(self._key, hashes.SHA256())
        )
        _write(self.server_file, key, certificate)
        return True

    def _still_serves(self, names: Sequence[x509.GeneralName], now: datetime) -> bool:
        try:
            certificate = _read(self.server_file)[1]
        except (OSError, ValueError):
            return False
        covered = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        issuer = certificate.extensions.get_extension_for_class(x509.AuthorityKeyIdentifier).value
        return (
            certificate.not_valid_before_utc < now < certificate.not_valid_after_utc - _RENEW_WITHIN
            and all(name in covered for name in names)
            and issuer == x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key())
        )


def _authority_certificate(key: ec.EllipticCurvePrivateKey, name: str) -> x509.Certificate:
    title = f"Fieldtally authority {name}"
    permitted = [x509.DNSName("local"), *map(x509.IPAddress, PRIVATE_NETWORKS)]
    return (
        _certificate(title, key, datetime.now(UTC) - _LIFE, _AUTHORITY_LIFE)
        .issuer_name(_subject(title))
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
        .add_extension(_usage(signs_certificates=True), critical=True)
        .sign(key, hashes.SHA256())
    )


def _certificate(
    title: str, key: ec.EllipticCurvePrivateKey, start: datetime, life: timedelta
) -> x509.CertificateBuilder:
    return (
        x509.CertificateBuilder()
        .subject_name(_subject(title))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(start + life)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )


def _subject(title: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, title[:64])])


def _usage(*, signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=True,
        key_cert_sign=signs_certificates,
        crl_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )


def _read(file: Path) -> tuple[ec.EllipticCurvePrivateKey, x509.Certificate]:
    text = file.read_bytes()
    key = serialization.load_pem_private_key(text, None)
    if not isinstance(key, ec.EllipticCurvePrivateKey):
        raise ValueError(file)
    return key, x509.load_pem_x509_certificate(text)


def _write(file: Path, key: ec.EllipticCurvePrivateKey, certificate: x509.Certificate) -> None:
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    partial = file.with_suffix(".partial")
    partial.touch(0o600)
    with partial.open("wb") as output:
        output.write(secret + certificate.public_bytes(pem))
        output.flush()
        os.fsync(output.fileno())
    partial.replace(file)
