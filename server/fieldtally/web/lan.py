"""The page that has a tablet trust a laptop, and leads it on to the app."""

from typing import TYPE_CHECKING

import segno
from flask import Response, render_template

from ..base.errors import NotFound
from ..http.context import data_folder, laptop
from ..http.headers import CONTENT_SECURITY_POLICY
from ..http.laptop import Laptop
from .blueprint import ANYONE, Pages

if TYPE_CHECKING:
    from ..http.authority import Authority

pages = Pages("lan")


@pages.on("GET", "/lan", allow=ANYONE)
def start() -> Response:
    here, authority = _lan()
    codes = {
        page: segno.make(page, error="m").svg_data_uri(light="#fff", omitsize=True)
        for page in here.start_pages()
    }
    origins = here.origins()
    page = render_template("lan.html", codes=codes, origins=origins, authority=authority)
    policy = f"{CONTENT_SECURITY_POLICY}; connect-src 'self' {' '.join(origins)}"
    return Response(page, headers={"Content-Security-Policy": policy})


@pages.on("GET", "/lan/fieldtally-authority.crt", allow=ANYONE)
def certificate() -> Response:
    # Safari offers to install this type. Android must be given a file, which the link asks for.
    return Response(_lan()[1].der, mimetype="application/x-x509-ca-cert")


def _lan() -> tuple[Laptop, "Authority"]:
    if here := laptop():
        from ..http.authority import Authority  # Only a laptop need load cryptography.

        return here, Authority(data_folder().path, here.name)
    raise NotFound("not_found")
