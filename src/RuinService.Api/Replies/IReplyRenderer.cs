using System.Buffers;

namespace RuinService.Api.Replies;

/// <summary>One format of reply. Registering it as a service offers it on every route whose reply it can render.</summary>
internal interface IReplyRenderer
{
    /// <summary>Without parameters, such as <c>text/csv</c>. Text is always UTF-8.</summary>
    string MediaType { get; }

    bool CanRender(Type replyType);

    /// <exception cref="RefusalException">This particular reply has nothing to show in the format.</exception>
    void Render(Reply reply, IBufferWriter<byte> output);
}

internal sealed class JsonRenderer : IReplyRenderer
{
    public string MediaType => "application/json";

    public bool CanRender(Type replyType) => true;

    public void Render(Reply reply, IBufferWriter<byte> output) => ReplyJson.Write(reply, output);
}
