using System.Runtime.InteropServices;
using System.Text;
using ClusterInference.Cli;

if (args is ["learn", ..])
    WarmUp.Start();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var cancellation = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    // A second Ctrl-C ends the process in the usual way.
    signal.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
});
using Stream? input = Console.IsInputRedirected ? Console.OpenStandardInput() : null;
return Tool.Run(args, input, Console.Out, Console.Error, showProgress: !Console.IsErrorRedirected, cancellation.Token);
