"""An RTSP camera on loopback: G.711 sound and H.264, behind a password. Arguments: port, password, pitch."""
import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstRtsp", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtsp, GstRtspServer

Gst.init(None)
if not all(map(Gst.ElementFactory.find, ["audiotestsrc", "rtph264pay", "x264enc"])):
    sys.exit("GStreamer lacks a plugin")
if len(sys.argv) == 1:
    sys.exit()
port, password, pitch = sys.argv[1:]

factory = GstRtspServer.RTSPMediaFactory()
factory.set_launch(
    "( videotestsrc is-live=true pattern=solid-color foreground-color=0xff808080"
    " ! video/x-raw,format=I420,width=160,height=90,framerate=15/1"
    " ! x264enc tune=zerolatency speed-preset=ultrafast key-int-max=15 ! rtph264pay name=pay0 pt=96"
    f" audiotestsrc is-live=true freq={pitch} volume=0.2 samplesperbuffer=160 ! alawenc ! rtppcmapay name=pay1 )"
)
rights = "viewer, media.factory.access=(boolean)true, media.factory.construct=(boolean)true"
factory.add_role_from_structure(Gst.Structure.new_from_string(rights))
token = GstRtspServer.RTSPToken()
token.set_string("media.factory.role", "viewer")
auth = GstRtspServer.RTSPAuth()
auth.set_supported_methods(GstRtsp.RTSPAuthMethod.DIGEST)
auth.add_digest("admin", password, token)

server = GstRtspServer.RTSPServer(address="127.0.0.1", service=port)
server.set_auth(auth)
server.get_mount_points().add_factory("/stream1", factory)
server.attach(None)
GLib.MainLoop().run()
