"""A service around pysaml2 that accepts only answers to its own requests.

Run in a folder with the IdPs' *.xml and the manual's snippets: pysaml2_service.py PORT ds|sso
"""
import glob
import secrets
import sys
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

from saml2 import BINDING_HTTP_POST
from saml2.client import Saml2Client
from saml2.config import SPConfig
from saml2.metadata import entity_descriptor

sys.path.insert(0, ".")
import snippets

port, route = sys.argv[1:]
origin = f"http://127.0.0.1:{port}"
config = SPConfig().load({
    "entityid": f"{origin}/sp",
    "metadata": {"local": glob.glob("*.xml")},
    "service": {"sp": {
        "allow_unsolicited": False,
        "endpoints": {
            "assertion_consumer_service": [(f"{origin}/acs", BINDING_HTTP_POST)],
            "discovery_response": [
                (f"{origin}/chosen", "urn:oasis:names:tc:SAML:profiles:SSO:idp-discovery-protocol"),
            ],
        },
    }},
})
client = Saml2Client(config)
outstanding, sessions = {}, {}


class Handler(BaseHTTPRequestHandler):
    def answer(self, status, body="", **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body.encode())

    def cookie(self, name):
        found = SimpleCookie(self.headers.get("Cookie", "")).get(name)
        return found and found.value

    def do_GET(self):
        url = urlsplit(self.path)
        user = sessions.get(self.cookie("session"))
        if url.path == "/metadata":
            self.answer(200, str(entity_descriptor(config)))
        elif url.path == "/chosen":
            idp = snippets.chosen_idp(client, url.query)
            request_id, sent = client.prepare_for_authenticate(idp, self.cookie("page"))
            outstanding[request_id] = self.cookie("page")
            self.answer(303, Location=dict(sent["headers"])["Location"])
        elif user:
            self.answer(200, f"Welcome, {user}")
        elif route == "ds":
            page = f"page={self.path}; Path=/"
            self.answer(303, Location=snippets.discovery_url(client), Set_Cookie=page)
        else:
            self.answer(303, Location=snippets.login_url(client, outstanding, self.path))

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        try:
            response = client.parse_authn_request_response(
                form["SAMLResponse"], BINDING_HTTP_POST, outstanding
            )
        except Exception as error:
            return self.answer(403, type(error).__name__)
        session = secrets.token_hex()
        sessions[session] = response.ava["uid"][0]
        self.answer(303, Location=form["RelayState"], Set_Cookie=f"session={session}; Path=/")


HTTPServer(("127.0.0.1", int(port)), Handler).serve_forever()
