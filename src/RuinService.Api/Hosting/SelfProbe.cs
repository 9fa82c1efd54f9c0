using System.Net;
using System.Net.Sockets;

namespace RuinService.Api.Hosting;

/// <summary>Calls the service's own liveness check over loopback, so that the server's code is optimised before the first caller comes.</summary>
/// <remarks>A bare socket, since <c>HttpClient</c> would heed a proxy and give the compiler more to do than the server does.</remarks>
internal static class SelfProbe
{
    // The body takes the path that a calculation's does.
    private static ReadOnlySpan<byte> Request => "POST /health/live HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 2\r\n\r\n{}"u8;

    /// <returns>How many calls were answered; none unless the service listens for plain HTTP on loopback.</returns>
    public static int Repeat(IEnumerable<string> addresses, int times)
    {
        int answered = 0;
        if (addresses.Select(OnLoopback).FirstOrDefault(found => found is not null) is not IPEndPoint own)
        {
            return answered;
        }

        try
        {
            using var socket = new Socket(own.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { SendTimeout = 5000, ReceiveTimeout = 5000 };
            socket.Connect(own);
            while (answered < times && Exchange(socket))
            {
                answered++;
            }
        }
        catch (SocketException)
        {
            // The first callers are then a little slower, and that is all.
        }

        return answered;
    }

    private static IPEndPoint? OnLoopback(string address) => BindingAddress.Parse(address) switch
    {
        { Scheme: "http", Host: "127.0.0.1" or "localhost" or "0.0.0.0" or "[::]", Port: var port } => new IPEndPoint(IPAddress.Loopback, port),
        _ => null,
    };

    private static bool Exchange(Socket socket)
    {
        socket.Send(Request);
        Span<byte> reply = stackalloc byte[1024];
        int length = 0;
        for (int read; !reply[..length].EndsWith("0\r\n\r\n"u8); length += read)
        {
            if (length == reply.Length || (read = socket.Receive(reply[length..])) == 0 || !reply.StartsWith("HTTP/1.1 200"u8))
            {
                return false;
            }
        }

        return true;
    }
}
