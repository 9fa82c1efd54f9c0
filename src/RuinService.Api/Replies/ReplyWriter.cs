using System.Globalization;
using Microsoft.Net.Http.Headers;
using RuinService.Api.Binding;

namespace RuinService.Api.Replies;

/// <summary>Writes a reply in the format that <c>Accept</c> prefers, and a refusal as a problem whatever it prefers.</summary>
internal sealed class ReplyWriter(IEnumerable<IReplyRenderer> renderers)
{
    public const string CacheHeader = "X-Cache";

    // The server buffers all of one write before it pushes back, so a large body goes in pieces.
    private const int Piece = 1 << 18;

    // JSON comes first, and so wins a tie.
    private readonly IReplyRenderer[] _renderers = [.. renderers.OrderBy(renderer => renderer is not JsonRenderer)];

    public static async Task RefuseAsync(HttpContext context, Refusal refusal)
    {
        using var body = new PooledBuffer();
        ReplyJson.Write(refusal, body);
        if (refusal.RetryAfter is TimeSpan pause)
        {
            context.Response.Headers.RetryAfter = Math.Ceiling(pause.TotalSeconds).ToString(CultureInfo.InvariantCulture);
        }

        await SendAsync(context.Response, refusal.Status, Refusal.MediaType, body.Written);
    }

    public IEnumerable<string> MediaTypes(Type replyType) => _renderers.Where(renderer => renderer.CanRender(replyType)).Select(renderer => renderer.MediaType);

    /// <summary>A 406 if the caller accepts no format of this type of reply, so that no work is wasted on it.</summary>
    public Refusal? Unacceptable(HttpRequest request, Type replyType) => Choose(request, replyType) is null ? NotAcceptable(request, replyType) : null;

    public async Task WriteAsync(HttpContext context, Reply reply)
    {
        if (reply is Refusal || Choose(context.Request, reply.GetType()) is not IReplyRenderer renderer)
        {
            await RefuseAsync(context, reply as Refusal ?? NotAcceptable(context.Request, reply.GetType()));
            return;
        }

        using var body = new PooledBuffer();
        try
        {
            renderer.Render(reply, body);
        }
        catch (RefusalException refused)
        {
            await RefuseAsync(context, refused.Refusal);
            return;
        }

        IHeaderDictionary headers = context.Response.Headers;
        headers.Vary = HeaderNames.Accept;
        headers[CacheHeader] = reply.CacheHit == true ? "hit" : "miss";
        await SendAsync(context.Response, StatusCodes.Status200OK, renderer is JsonRenderer ? renderer.MediaType : $"{renderer.MediaType}; charset=utf-8", body.Written);
    }

    private static async ValueTask SendAsync(HttpResponse response, int status, string contentType, ReadOnlyMemory<byte> body)
    {
        response.StatusCode = status;
        response.ContentType = contentType;
        response.ContentLength = body.Length;
        response.Headers.XContentTypeOptions = "nosniff";
        for (int sent = 0; sent < body.Length; sent += Piece)
        {
            await response.BodyWriter.WriteAsync(body[sent..Math.Min(sent + Piece, body.Length)]);
        }
    }

    // The most specific range that covers a type sets its quality. Among equal qualities, a type that is named beats a wildcard.
    private static (double Quality, int Specificity) Rank(string mediaType, IList<MediaTypeHeaderValue> ranges) => ranges
        .Select(range => (Quality: range.Quality ?? 1, Specificity: range.MatchesAllTypes ? 1
            : range.MatchesAllSubTypes && mediaType.StartsWith($"{range.Type}/", StringComparison.OrdinalIgnoreCase) ? 2
            : range.MediaType.Equals(mediaType, StringComparison.OrdinalIgnoreCase) ? 3 : 0))
        .Where(match => match.Specificity > 0)
        .DefaultIfEmpty()
        .MaxBy(match => match.Specificity);

    private IReplyRenderer? Choose(HttpRequest request, Type replyType)
    {
        var accept = request.Headers.Accept;
        if (accept is [] or ["*/*" or "application/json"] || !MediaTypeHeaderValue.TryParseList(accept, out var ranges))
        {
            return _renderers[0];
        }

        return _renderers
            .Where(renderer => renderer.CanRender(replyType) && Rank(renderer.MediaType, ranges).Quality > 0)
            .MaxBy(renderer => Rank(renderer.MediaType, ranges));
    }

    private Refusal NotAcceptable(HttpRequest request, Type replyType) => Refusal.Of(
        StatusCodes.Status406NotAcceptable,
        $"Accept is {Faults.Shorten(request.Headers.Accept.ToString())}; this reply comes as {string.Join(", ", MediaTypes(replyType))}.");
}
