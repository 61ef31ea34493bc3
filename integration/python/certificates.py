"""Prints the subjects and extensions of a PEM bundle as JSON, as `cryptography` reads them."""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

from cryptography import x509

warnings.simplefilter("ignore")

USAGES = {
    "digitalSignature": "digital_signature",
    "nonRepudiation": "content_commitment",
    "keyEncipherment": "key_encipherment",
    "dataEncipherment": "data_encipherment",
    "keyAgreement": "key_agreement",
    "keyCertSign": "key_cert_sign",
    "cRLSign": "crl_sign",
}


def facts(value: x509.ExtensionType) -> Any:
    if isinstance(value, x509.BasicConstraints):
        return [value.ca, value.path_length]
    if isinstance(value, x509.KeyUsage):
        return [name for name, attribute in USAGES.items() if getattr(value, attribute)]
    if isinstance(value, x509.SubjectKeyIdentifier | x509.AuthorityKeyIdentifier):
        return value.key_identifier and value.key_identifier.hex()
    if isinstance(value, x509.CertificatePolicies):
        return [policy.policy_identifier.dotted_string for policy in value]
    if isinstance(value, x509.CRLDistributionPoints):
        names = [name for point in value for name in point.full_name or []]
        return [name.value for name in names if isinstance(name, x509.UniformResourceIdentifier)]
    if isinstance(value, x509.SubjectAlternativeName):
        return value.get_values_for_type(x509.RFC822Name)
    if isinstance(value, x509.UnrecognizedExtension):
        return value.value.hex()
    return None


def describe(certificate: x509.Certificate) -> dict[str, Any]:
    return {
        "subject": [[part.oid.dotted_string, part.value] for part in certificate.subject],
        "extensions": [[each.oid.dotted_string, each.critical, facts(each.value)] for each in certificate.extensions],
    }


print(json.dumps([describe(each) for each in x509.load_pem_x509_certificates(Path(sys.argv[1]).read_bytes())]))
