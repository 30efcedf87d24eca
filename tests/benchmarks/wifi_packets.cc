// Plays one channel of a Wi-Fi plan packet by packet in ns-3: 802.11n with one stream on 20 MHz,
// Minstrel-HT and frame aggregation, while every user downloads. wifi_packets.py builds and runs
// it.
//
// Each line of standard input is one of these. Radios count from 0, in the order of their lines.
//   station POWER_DBM
//   user POWER_DBM STATION
//   loss RADIO RADIO DB          pairs that are not listed do not hear each other
// It prints a line for each user: the bit/s received, and the share of frames that had to be
// resent.
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include <ns3/constant-position-mobility-model.h>
#include <ns3/core-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/wifi-module.h>

using namespace ns3;

namespace
{

const uint32_t PACKET_BYTES = 1400;
const uint32_t WINDOW = 64;          // packets on their way to one user, as under TCP
const uint16_t ETHER_TYPE = 0x88b5;  // for local experiments
const double THERMAL_DBM = -101;     // over 20 MHz
const double SECONDS_A_USER = 0.015; // in which it agrees on block acknowledgements, alone on air

struct Settings {
    double warm_up_s = 1, seconds = 2;
    double noise_dbm = -95, carrier_sense_dbm = -82;
};

struct Download {
    Ptr<WifiNetDevice> from;
    Address to;
    bool is_open = false;
    uint64_t bytes = 0, acknowledged = 0, missed = 0;

    void send() const
    {
        from->Send(Create<Packet>(PACKET_BYTES), to, ETHER_TYPE);
    }
};

class Experiment
{
  public:
    explicit Experiment(const Settings &settings) : settings(settings)
    {
        losses->SetDefaultLoss(1000);
        auto medium = CreateObject<YansWifiChannel>();
        medium->SetPropagationLossModel(losses);
        medium->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        phy.SetChannel(medium);
        phy.Set("ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
        phy.Set("RxNoiseFigure", DoubleValue(settings.noise_dbm - THERMAL_DBM));
        phy.Set("CcaSensitivity", DoubleValue(settings.carrier_sense_dbm));
        phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi",
                                      DoubleValue(settings.carrier_sense_dbm));
        mac.SetType("ns3::AdhocWifiMac");
        wifi.SetStandard(WIFI_STANDARD_80211n);
        wifi.SetRemoteStationManager("ns3::MinstrelHtWifiManager");
    }

    bool read(std::istream &input)
    {
        double value;
        size_t a, b;
        for (std::string word; input >> word;) {
            if (word == "station" && input >> value)
                add_station(value);
            else if (word == "user" && input >> value >> a && a < radios.size())
                add_user(value, radios[a]);
            else if (word == "loss" && input >> a >> b >> value && std::max(a, b) < radios.size())
                losses->SetLoss(place_of(a), place_of(b), value);
            else
                return false;
        }
        return true;
    }

    void play(std::ostream &output)
    {
        double now_s = 0;
        for (auto &[address, download] : downloads)
            Simulator::Schedule(Seconds(now_s += SECONDS_A_USER), &Experiment::greet, &download);
        Simulator::Schedule(Seconds(now_s += SECONDS_A_USER), &Experiment::open_windows, this);
        Simulator::Schedule(Seconds(now_s += settings.warm_up_s), &Experiment::start_counting,
                            this);
        Simulator::Stop(Seconds(now_s + settings.seconds));
        Simulator::Run();
        for (const auto &[address, download] : downloads)
            output << 8 * download.bytes / settings.seconds << ' '
                   << download.missed / std::max<double>(download.missed + download.acknowledged, 1)
                   << '\n';
        Simulator::Destroy();
    }

  private:
    Ptr<MobilityModel> place_of(size_t radio) const
    {
        return radios[radio]->GetNode()->GetObject<MobilityModel>();
    }

    Ptr<WifiNetDevice> add_radio(double power_dbm)
    {
        auto node = CreateObject<Node>();
        node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        phy.Set("TxPowerStart", DoubleValue(power_dbm));
        phy.Set("TxPowerEnd", DoubleValue(power_dbm));
        radios.push_back(DynamicCast<WifiNetDevice>(wifi.Install(phy, mac, node).Get(0)));
        return radios.back();
    }

    void add_station(double power_dbm)
    {
        Ptr<WifiMac> own = add_radio(power_dbm)->GetMac();
        own->TraceConnectWithoutContext("AckedMpdu",
                                        MakeCallback(&Experiment::on_acknowledged, this));
        own->TraceConnectWithoutContext("NAckedMpdu", MakeCallback(&Experiment::on_missed, this));
        own->TraceConnectWithoutContext("DroppedMpdu", MakeCallback(&Experiment::on_dropped, this));
    }

    void add_user(double power_dbm, Ptr<WifiNetDevice> station)
    {
        Ptr<WifiNetDevice> user = add_radio(power_dbm);
        user->SetReceiveCallback(MakeCallback(&Experiment::on_received, this));
        downloads[user->GetMac()->GetAddress()] = {station, user->GetAddress()};
    }

    static void greet(Download *download)
    {
        download->send();
        download->send();
    }

    void open_windows()
    {
        for (uint32_t i = 0; i < WINDOW; i++)
            for (auto &[address, download] : downloads) {
                download.is_open = true;
                download.send();
            }
    }

    void start_counting()
    {
        for (auto &[address, download] : downloads)
            download.bytes = download.acknowledged = download.missed = 0;
    }

    // Null for a frame that carries no user's data.
    Download *download_of(Ptr<const WifiMpdu> frame)
    {
        auto found = downloads.find(frame->GetHeader().GetAddr1());
        bool counts =
            frame->GetHeader().IsData() && found != downloads.end() && found->second.is_open;
        return counts ? &found->second : nullptr;
    }

    void on_acknowledged(Ptr<const WifiMpdu> frame)
    {
        if (Download *download = download_of(frame)) {
            download->acknowledged++;
            Simulator::ScheduleNow(&Download::send, download);
        }
    }

    void on_missed(Ptr<const WifiMpdu> frame)
    {
        if (Download *download = download_of(frame))
            download->missed++;
    }

    void on_dropped(WifiMacDropReason, Ptr<const WifiMpdu> frame)
    {
        if (Download *download = download_of(frame))
            Simulator::ScheduleNow(&Download::send, download);
    }

    bool on_received(Ptr<NetDevice> user, Ptr<const Packet> packet, uint16_t, const Address &)
    {
        downloads[Mac48Address::ConvertFrom(user->GetAddress())].bytes += packet->GetSize();
        return true;
    }

    Settings settings;
    Ptr<MatrixPropagationLossModel> losses = CreateObject<MatrixPropagationLossModel>();
    YansWifiPhyHelper phy;
    WifiMacHelper mac;
    WifiHelper wifi;
    std::vector<Ptr<WifiNetDevice>> radios;
    std::map<Mac48Address, Download> downloads; // addresses rise in the order of the input
};

} // namespace

int main(int argc, char **argv)
{
    Settings settings;
    CommandLine options;
    options.AddValue("seconds", "how long rates are measured", settings.seconds);
    options.AddValue("warm-up", "how long the load runs before that", settings.warm_up_s);
    options.AddValue("noise-dbm", "the noise at every receiver", settings.noise_dbm);
    options.AddValue("carrier-sense-dbm", "the weakest frame detected", settings.carrier_sense_dbm);
    options.Parse(argc, argv);
    // No queue is to lose packets, as the windows already bound them.
    Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("1000000p"));
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Hours(1)));
    Experiment experiment(settings);
    if (!experiment.read(std::cin)) {
        std::cerr << "wifi_packets: the input is not as the top of wifi_packets.cc describes\n";
        return 2;
    }
    experiment.play(std::cout);
}
